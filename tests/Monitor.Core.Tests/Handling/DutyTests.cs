using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Server.Mqtt;

namespace OperatorMonitor.Core.Tests.Handling;

/// <summary>The site starts at 08:00, and its shift ends at 14:00.</summary>
public class DutyTests : WatchTest
{
    private const int EndOfShift = 6 * 3600;

    [Theory]
    [InlineData(-20 * 60, "on no-data")]
    [InlineData(-2 * 3600, "off off-duty")]
    public async Task Only_a_silence_that_begins_near_the_shifts_end_is_going_home(int checkInAt, string expected)
    {
        await Agent.SendAsync("anna", "on", "duty");
        await PassAsync(EndOfShift + checkInAt);
        await CheckInAsync(2);
        await PassAsync(2 * 3600);

        await AssertShownAsync(expected, "duty", "status");
    }

    [Fact]
    public async Task A_device_that_repeats_break_gets_one_hour_and_is_told_why()
    {
        for (var repeat = 0; repeat < 20; repeat++)
        {
            await Agent.SendAsync("anna", "break", "duty");
            await PassAsync(600);
        }

        await RestartAsync();
        await Agent.SendAsync("anna", "break", "duty");

        await AssertShownAsync($"on {Iso(3600)} no-data", "duty", "dutySince", "status");
        var reasons = (await Api.ListAsync("rejections")).Select(rejection => rejection.Text("reason"));
        Assert.Contains("repeats one that has ended", Assert.Single(reasons.Distinct()));

        await Agent.SendAsync("anna", "on", "duty");
        await Agent.SendAsync("anna", "break", "duty");
        await AssertShownAsync($"break {Iso(Now + 3600)}", "duty", "breakUntil");
    }

    [Fact]
    public async Task A_device_that_only_ever_says_break_has_another_later_in_the_shift()
    {
        await Agent.SendAsync("anna", "break", "duty");
        await PassAsync(3 * 3600);
        await Agent.SendAsync("anna", "break", "duty");

        await AssertShownAsync($"break {Iso(4 * 3600)}", "duty", "breakUntil");
    }

    [Theory]
    [InlineData(20 * 60, true)]
    [InlineData(20 * 60, false)]
    [InlineData(3 * 3600, true)]
    [InlineData(3 * 3600, false)]
    public async Task A_break_that_waited_counts_from_when_it_was_sent(int waited, bool inBroker)
    {
        await Agent.SendAsync("anna", 0.63);
        if (inBroker)
        {
            var broker = new AgentIdentity("broker", OperatorPattern.Parse("*"));
            var delivery = new BrokerDelivery(IsRetained: false, TimeSpan.FromSeconds(waited));
            var work = Host.Get<TopicRouter>().Read(broker, "operators/anna/duty", "break"u8, delivery);
            await Host.Get<WriterLoop>().EnqueueAsync(work, default);
            await work.Done;
        }
        else
        {
            await Agent.SendAsync("anna", $$"""{"duty":"break","ts":"{{Iso(-waited)}}"}""", "duty");
        }

        var isOver = waited >= 3600;
        await AssertShownAsync(isOver ? "critical null" : $"off-duty {Iso(3600 - waited)}", "status", "breakUntil");
        Assert.Equal(isOver ? 1 : 0, (await Api.ListAsync("rejections")).Count);
    }

    [Fact]
    public async Task An_off_from_before_the_latest_reading_ends_no_alarm()
    {
        await Agent.SendAsync("anna", Critical);
        await Agent.SendAsync("anna", $$"""{"duty":"off","ts":"{{Iso(-600)}}"}""", "duty");
        Assert.Equal("critical", await Api.OperatorStatusAsync("anna"));

        await Agent.SendAsync("anna", $$"""{"Duty":"OFF","ts":"{{Iso(0)}}",}""", "duty");
        Assert.Equal("off-duty", await Api.OperatorStatusAsync("anna"));
    }

    [Theory]
    [InlineData("""{"duty":"lunch"}""", "'lunch' is not a duty")]
    [InlineData("""{"duty":"off","ts":"noon"}""", "is not a time")]
    [InlineData("""{"duty":""", "not valid JSON")]
    [InlineData("""{"duty":"\ud800"}""", "not valid JSON")]
    public async Task A_bad_duty_is_refused_with_its_cause(string payload, string cause)
    {
        var answer = await Agent.PublishAsync("operators/anna/duty", payload);

        Assert.False(answer.IsSuccess);
        Assert.Contains(cause, answer.ReasonString);
    }

    [Fact]
    public async Task A_workstation_that_reports_after_a_relief_is_flagged_and_asked_about_until_someone_answers()
    {
        await RelieveAsync();
        await AssertShownAsync("off-duty ", "status", "flags");

        await PassAsync(10);
        await StreamAsync("0.9", seconds: 30);
        await AssertShownAsync("off-duty reporting-while-off", "status", "flags");
        Assert.Equal("null", (await AnnaAsync()).Text("whoIsThereSince"));
        await PassAsync(30);
        Assert.Equal(Iso(10), (await AnnaAsync()).Text("whoIsThereSince"));

        await RestartAsync(downSeconds: 3600);
        Assert.Equal($" {Iso(10)}", (await AnnaAsync()).Pick("flags", "whoIsThereSince"));
        await Agent.SendAsync("anna", "0.9");
        await (await ApiAsAsync("viewer", Role.Viewer)).RefusedAsync(403, "POST", "operators/anna/who-is-there");
        await Api.RefusedAsync(400, "POST", "operators/anna/who-is-there");
        var answered = await Api.PostAsync("operators/anna/who-is-there", """{"someoneIsThere":true}""");
        Assert.Equal("critical  null", answered.Pick("status", "flags", "whoIsThereSince"));
    }

    [Fact]
    public async Task Nobody_there_holds_until_the_workstation_stops_and_starts_again()
    {
        await RelieveAsync();
        await PassAsync(1);
        await StreamAsync("0.9", seconds: 60);
        await Api.PostAsync("operators/anna/who-is-there", """{"someoneIsThere":false}""");
        await StreamAsync("0.9", seconds: 120);
        await AssertShownAsync("off-duty reporting-while-off null", "status", "flags", "whoIsThereSince");
        Assert.Single(await Api.ListAsync("audit?operator=anna"), entry =>
            entry.Text("action").StartsWith("Found nobody", StringComparison.Ordinal)
        );

        await PassAsync(3600);
        await StreamAsync("0.9", seconds: 60);
        Assert.Equal(Iso(Now - 60), (await AnnaAsync()).Text("whoIsThereSince"));
    }

    [Fact]
    public async Task One_last_reading_after_a_relief_asks_nothing()
    {
        await RelieveAsync();
        await PassAsync(1);
        await Agent.SendAsync("anna", "0.9");
        await PassAsync(600);

        Assert.Equal(" null", (await AnnaAsync()).Pick("flags", "whoIsThereSince"));
    }

    [Fact]
    public async Task A_break_voids_the_rating_and_the_test_before_it_and_asks_for_a_new_one()
    {
        await CheckInAsync(9, test: """{"device":"mouse","reactionsMs":[]}""");
        await Api.PostAsync("operators/anna/interventions", """{"kind":"break","minutes":15,"alarm":1}""");
        await PassAsync(15 * 60);

        await AssertShownAsync($"no-data null {Iso(25 * 60)}", "status", "kr", "graceUntil");
        Assert.Equal("true", (await OwnPage.GetAsync("/check-in/state")).Text("asked"));
        await CheckInAsync(2);
        await AssertShownAsync("normal 0.08", "status", "kr");
        Assert.Equal(["performance closed break"], await AlarmsAsync());
    }

    [Fact]
    public async Task A_check_in_during_the_break_counts_after_it()
    {
        await CheckInAsync(2);
        await Agent.SendAsync("anna", "break", "duty");
        await CheckInAsync(9);
        await Agent.SendAsync("anna", "on", "duty");

        await AssertShownAsync("critical 0.62", "status", "kr");
        Assert.Equal("false", (await OwnPage.GetAsync("/check-in/state")).Text("asked"));
    }

    [Fact]
    public async Task Someone_with_only_check_ins_has_ten_minutes_after_relieving_and_the_right_words()
    {
        await GiveLinkAsync();
        await RestartAsync();
        await Agent.SendAsync("ben", 0.1);
        await Api.PostAsync("operators/ben/interventions", """{"kind":"relieved","relievedBy":"anna"}""");
        await PassAsync(599);
        await AssertShownAsync($"no-data {Iso(600)} ", "status", "graceUntil", "alarms");

        await PassAsync(1);
        var alarm = Assert.Single(await Api.ListAsync("alarms"));
        Assert.Equal(
            "They have not checked in since coming on duty or back from their break. Ask them to check in.",
            alarm.Text("guidance")
        );
        var report = await Api.GetAsync($"report?from={Iso(0)}&to={Iso(600)}");
        Assert.Equal("anna 600 0", report["operators"]![0]!.Pick("operator", "noDataSeconds", "coverage"));
    }

    [Fact]
    public async Task Someone_with_a_sensor_too_has_the_usual_minute()
    {
        await CheckInAsync(2);
        await Agent.SendAsync("anna", Fine);
        await Agent.SendAsync("anna", "off", "duty");
        await PassAsync(3 * 3600);
        await Api.PutAsync("operators/anna/duty", """{"duty":"on"}""");

        await AssertShownAsync(Iso(Now + 60), "graceUntil");
    }

    [Fact]
    public async Task An_acknowledged_alarm_that_stays_critical_calls_again_across_a_restart_and_a_clock_step()
    {
        await Agent.SendAsync("anna", 0.63);
        await Api.PostAsync("alarms/1/acknowledge");
        await RestartAsync(downSeconds: 500);
        await SetClockBackAsync(300);
        await PassAsync(399);
        Assert.Equal(["performance acknowledged null"], await AlarmsAsync());

        await PassAsync(1);
        Assert.Equal(["performance unacknowledged null"], await AlarmsAsync());
        Assert.Equal(
            ["raised", "acknowledged", "reminded"],
            (await Api.ListAsync("alarms/1/events")).Select(change => change.Text("change"))
        );
    }

    [Fact]
    public async Task After_a_restart_a_reading_from_time_that_was_repeated_counts_no_longer_than_it_would_have()
    {
        await Agent.SendAsync("anna", 0.1);
        await PassAsync(1800);
        await Agent.SendAsync("anna", 0.3, validFor: 600);
        await SetClockBackAsync(1200);
        await RestartAsync();
        await RestartAsync();

        await PassAsync(599);
        Assert.Equal("normal 0.3", (await AnnaAsync()).Pick("status", "kr"));
        await PassAsync(1);
        Assert.Equal(["no-data unacknowledged null"], await AlarmsAsync());
    }

    [Fact]
    public async Task The_same_check_in_on_both_sides_of_a_restart_survives_a_clock_step()
    {
        await CheckInAsync(2);
        await RestartAsync(downSeconds: 10);
        await CheckInAsync(2);
        await SetClockBackAsync(5);

        await CheckInAsync(9);
        Assert.Equal("critical", (await AnnaAsync()).Text("status"));
    }

    private async Task RelieveAsync()
    {
        await Agent.SendAsync("anna", Fine);
        await Api.PostAsync("operators/anna/interventions", """{"kind":"relieved","relievedBy":"A visitor"}""");
    }
}
