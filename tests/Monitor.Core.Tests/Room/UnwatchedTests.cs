using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Tests.Room;

/// <summary>Ways in which someone at work, or a desk, could go unwatched.</summary>
public class UnwatchedTests : RoomTest
{
    [Theory]
    [InlineData("operators/anna/kr", "anna")]
    [InlineData("desks/d1/kr", "desk:d1")]
    public async Task A_slow_clock_is_flagged_named_and_watched_as_no_data(string topic, string who)
    {
        await SendSlowAsync(topic);

        await RestartAsync();
        Assert.Equal("on no-data clock-behind", await ViewAsync(who, "duty", "status", "flags"));
        Assert.Equal("clock-behind", await ReplayedAsync(who, Now, "flags"));
        Assert.Contains("3 min old", Assert.Single(await Api.ListAsync("alarms")).Text("guidance"));

        await Agent.PublishAsync(topic, Reading(0.9, Now));
        Assert.Equal("critical ", await ViewAsync(who, "status", "flags"));
    }

    [Fact]
    public async Task A_desks_slow_clock_concerns_whoever_sits_there_now()
    {
        await SeatAsync("anna");
        await PassAsync(10 * Minute);
        await SeatAsync("ben");

        await SendSlowAsync("desks/d1/kr");

        Assert.Equal("on clock-behind", await ViewAsync("ben", "duty", "flags"));
        Assert.Equal("off ", await ViewAsync("anna", "duty", "flags"));
        Assert.Equal(0.9, Host.Get<LiveBoard>().Snapshot().Find("ben")!.TooOldKr);
    }

    [Fact]
    public async Task A_colleague_who_would_be_critical_is_offered_last_as_a_relief_and_marked()
    {
        await Agent.SendAsync("post", 0.63);
        await Agent.SendAsync("anna", 0.85);
        await Api.PostAsync("operators/anna/interventions", """{"kind":"break","minutes":30}""");
        await Agent.SendAsync("ben", 0.4);

        var offered = await Api.ListAsync("operators/post/relief");

        Assert.Equal(["ben false", "anna true"], offered.Select(colleague => colleague.Pick("id", "wouldBeCritical")));
    }

    [Fact]
    public async Task A_desk_that_must_be_staffed_is_empty_during_a_break_which_a_badge_ends()
    {
        await Api.PutAsync("desks/d1", """{"mustBeStaffed":true}""");
        await SeatAsync("anna");
        await Api.PostAsync("operators/anna/interventions", """{"kind":"break","minutes":30}""");
        Assert.Equal("anna true", (await Api.GetAsync("desks/d1")).Pick("operator", "isUnstaffed"));

        await PassAsync(10 * Minute);
        Assert.Equal(["desk:d1 no-data unstaffed null"], await AlarmsAsync());

        await Agent.SendAtDeskAsync("d1", $$"""{"operator":"anna","ts":"{{Iso(-1)}}"}""", "seat");
        Assert.Equal("break", await ViewAsync("anna", "duty"));

        await Agent.SendAtDeskAsync("d1", "anna", "seat");
        Assert.Equal("on null", await ViewAsync("anna", "duty", "dueBackAt"));
        Assert.Equal("false", (await Api.GetAsync("desks/d1")).Text("isUnstaffed"));
        Assert.Equal(["desk:d1 no-data unstaffed seated"], await AlarmsAsync());
    }

    [Fact]
    public async Task A_desk_that_reports_during_a_break_asks_who_is_there()
    {
        await SeatAsync("anna");
        await Agent.SendAtDeskAsync("d1", "break", "duty");
        await Agent.SendAtDeskAsync("d1", "0.9");
        await PassAsync(Minute);
        await Agent.SendAtDeskAsync("d1", "0.9");
        Assert.Equal(Iso(0), await ViewAsync("anna", "whoIsThereSince"));

        await Api.PostAsync("operators/anna/who-is-there", """{"someoneIsThere":true}""");

        Assert.Equal("critical null", await ViewAsync("anna", "status", "whoIsThereSince"));
    }

    [Fact]
    public async Task A_desks_agent_cannot_end_an_alarm_by_seating_its_operator_and_saying_break()
    {
        await Agent.SendAsync("anna", 0.9);
        await Agent.SendAtDeskAsync("d1", "anna", "seat");
        await RestartAsync();

        await Agent.SendAtDeskAsync("d1", "break", "duty");

        Assert.Equal(["anna performance null null"], await AlarmsAsync());
        Assert.Contains("began before they sat at this desk", await Api.TextAsync("rejections"));
    }

    [Theory]
    [InlineData("duty", "break")]
    [InlineData("kr", "0.1")]
    public async Task No_operators_topic_speaks_for_a_desk(string kind, string payload)
    {
        await Api.PutAsync("desks/d1", """{"mustBeStaffed":true}""");

        var answer = await Agent.PublishAsync($"operators/desk:D1/{kind}", payload);

        Assert.Contains("Publish to desks/d1/kr", answer.ReasonString);
        Assert.Equal("on no-data", await ViewAsync("desk:d1", "duty", "status"));
    }

    [Fact]
    public async Task A_critical_alarm_that_an_agent_ends_reaches_the_channel_that_was_waiting_with_the_true_reason()
    {
        await ChannelAsync("lead", """ "escalateAfterSeconds":300 """);
        await Agent.SendAsync("anna", 0.9);

        await Agent.SendAsync("anna", "break", "duty");

        await SettleAsync();
        var told = Receiver.TakeAll("lead");
        Assert.Equal(
            ["firing anna performance critical", "resolved anna performance critical"],
            told.Select(message => message.Summary)
        );
        Assert.Contains(
            "a workstation reported a break. No supervisor has confirmed that",
            told[1].Json.ToJsonString()
        );
        Assert.Equal(
            "returned break true",
            (await Api.GetAsync("alarms/1")).Pick("state", "endReason", "isEndedByAgent")
        );
    }

    [Fact]
    public async Task Losing_a_desk_is_no_recovery_and_a_laxer_policy_is_no_all_clear()
    {
        await ChannelAsync("room");
        await Api.PutAsync("policies/strict", """{"warning":{"kr":0.2},"critical":{"kr":0.25}}""");
        await Api.PutAsync("desks/d1", """{"policy":"strict"}""");
        await SeatAsync("anna");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.3,"validFor":3600}""");
        await SeatAsync("ben");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.1,"validFor":3600}""");
        await RestartAsync();
        await PassAsync(5 * Minute);
        await ExpectAsync("room", "firing anna performance critical");

        await Agent.SendAsync("anna", 0.3);
        await PassAsync(30);

        Assert.Equal(["anna performance null rules-changed"], await AlarmsAsync());
        var annotations = (await Receiver.NextAsync("room")).Json["commonAnnotations"]!;
        Assert.Equal("Alarm ended: Anna Berg", annotations.Text("summary"));
        Assert.Contains("the model or policy changed. They have not recovered", annotations.Text("description"));
    }

    [Fact]
    public async Task Merging_the_rostered_id_into_the_one_that_reports_puts_the_running_duty_in_force()
    {
        await RosterAsync("anna", 0, 4 * Hour, "d1");
        await Agent.SendAsync("sensor-7", 0.2, validFor: 120);
        await Api.PutAsync("operators/anna/duty", """{"duty":"off"}""");

        await Api.PostAsync("operators/anna/merge", """{"into":"sensor-7"}""");

        Assert.Equal($"{Iso(4 * Hour)} d1", await ViewAsync("sensor-7", "rosteredUntil", "desk"));
        await Agent.SendAsync("sensor-7", "off", "duty");
        Assert.Equal("on", await ViewAsync("sensor-7", "duty"));
    }

    [Fact]
    public async Task A_roster_alone_raises_nothing_where_no_readings_are_expected_and_the_report_claims_no_watch()
    {
        await Api.PutAsync("policies/default", """{"expectsReadings":false}""");
        await RosterAsync("anna", 0, 4 * Hour, "d1");

        await PassAsync(2 * Hour);

        Assert.Equal("hours-only", await ViewAsync("anna", "status"));
        Assert.Empty(await AlarmsAsync());
        var report = await Api.GetAsync($"report?from={Iso(0)}&to={Iso(Now)}");
        Assert.Equal($"anna {2 * Hour}", report["operators"]![0]!.Pick("operator", "noDataSeconds"));
    }

    [Fact]
    public async Task A_source_that_cannot_alarm_is_named_with_what_to_change()
    {
        Assert.Empty(await Api.ListAsync("blind-spots"));

        await Api.PutAsync("camera", """{"mode":"alarm"}""");
        await Api.PutAsync(
            "policies/lax",
            """{"warning":{"pt":0,"pd":0,"kr":0.7},"critical":{"pt":0,"pd":0,"kr":0.9}}"""
        );
        await Api.PutAsync("desks/d1", """{"policy":"lax"}""");

        var spots = await Api.ListAsync("blind-spots");
        Assert.Equal(["check-in lax", "camera lax"], spots.Select(spot => spot.Pick("source", "policy")));
        Assert.StartsWith(
            "Even the sleepiest rating (K_R 0.62) cannot raise an alarm, which begins from K_R 0.70.",
            spots[0].Text("message")
        );
        Assert.Contains("cannot raise a critical alarm", spots[1].Text("message"));
    }

    private async Task SendSlowAsync(string topic)
    {
        for (var count = 0; count < 3; count++)
        {
            await PassAsync(1);
            await Agent.PublishAsync(topic, Reading(0.9, Now - (3 * Minute)));
        }
    }
}
