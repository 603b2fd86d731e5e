using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Privacy;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Tests.Room;

public class DeskTests : RoomTest
{
    [Fact]
    public async Task Readings_belong_to_whoever_sat_there_at_their_time_also_after_a_restart()
    {
        await PassAsync(100);
        await SeatAsync("anna");
        await PassAsync(30);
        await Agent.SendAtDeskAsync("D1", "BEN", "seat");
        await PassAsync(30);
        await RestartAsync();

        await Agent.SendAtDeskAsync(
            "d1",
            $"[{Reading(0.1, 50)},{Reading(0.9, 129)},{Reading(0.3, 130)},{Reading(0.2, 160)}]"
        );

        Assert.Equal([0.1], await Api.KrsAsync("desk:d1"));
        Assert.Equal([0.9], await Api.KrsAsync("anna"));
        Assert.Equal([0.3, 0.2], await Api.KrsAsync("ben"));
        Assert.Equal("off null", await ViewAsync("anna", "duty", "desk"));
        Assert.Equal("ben", await OccupantAsync());
        Assert.Equal("d1", await ReplayedAsync("anna", 110, "desk"));
        await PassAsync(50);
        Assert.Empty(await AlarmsAsync());
    }

    [Fact]
    public async Task An_unknown_desk_registers_itself_and_is_watched_until_someone_is_seated()
    {
        await Agent.SendAtDeskAsync("Spare", "0.9");
        Assert.Equal("critical true Spare", await ViewAsync("desk:spare", "status", "isStandIn", "name"));
        Assert.Equal("null", await OccupantAsync("spare"));

        await SeatAsync("anna", "spare");
        await Agent.SendAtDeskAsync("Spare", "0.9");

        Assert.Equal(["desk:Spare performance null seated", "anna performance null null"], await AlarmsAsync());
        Assert.Equal("off", await ViewAsync("desk:spare", "duty"));
    }

    [Fact]
    public async Task The_model_is_the_desks_first_and_the_policy_the_persons_first()
    {
        await Api.PutAsync("policies/of-desk", "{}");
        await Api.PutAsync("policies/own", "{}");
        await Api.PutAsync("operators/anna", """{"model":"radio-monitoring-published","policy":"own"}""");
        await SeatAsync("anna");
        Assert.Equal("radio-monitoring-published own", await ViewAsync("anna", "model", "policy"));

        await Api.PutAsync("desks/d1", """{"model":"dispatcher-call","policy":"of-desk"}""");
        Assert.Equal("dispatcher-call own", await ViewAsync("anna", "model", "policy"));

        await SeatAsync("ben");
        Assert.Equal("dispatcher-call of-desk", await ViewAsync("ben", "model", "policy"));
        Assert.Equal("radio-monitoring-published", await ViewAsync("anna", "model"));
        Assert.Contains("the desk d1", await Api.RefusedAsync(409, "DELETE", "policies/of-desk"));
    }

    [Fact]
    public async Task A_person_has_one_desk_and_an_empty_one_that_must_be_staffed_calls_after_the_grace()
    {
        await ChannelAsync("hook");
        await Api.PutAsync("desks/d2", """{"name":"Desk 2","mustBeStaffed":true}""");
        await SeatAsync("anna", "d2");
        await Agent.SendAsync("anna", 0.1);
        await PassAsync(Hour);
        await SeatAsync("anna", "d1");
        Assert.Equal("null", await OccupantAsync("d2"));

        await PassAsync(599);
        await RestartAsync();
        Assert.Empty(await AlarmsAsync());
        await PassAsync(1);
        Assert.Contains("Nobody is at this desk", (await Receiver.NextAsync("hook")).Json.ToJsonString());
        await Api.RefusedAsync(409, "PUT", "operators/desk:d2/duty", """{"duty":"off"}""");

        await SeatAsync("ben", "d2");
        Assert.Equal(["desk:d2 no-data unstaffed seated"], await AlarmsAsync());
    }

    [Fact]
    public async Task Someone_in_alarm_who_loses_their_desk_stays_watched()
    {
        await SeatAsync("anna");
        await Agent.SendAtDeskAsync("d1", "0.9");
        await SeatAsync("ben");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.1,"validFor":600}""");
        await PassAsync(120);

        Assert.Equal(["anna performance null null", "anna no-data null null"], await AlarmsAsync());
    }

    [Theory]
    [InlineData("ben", "ben")]
    [InlineData("bne", "desk:d1")]
    public async Task After_a_relief_the_desk_is_watched_even_if_the_name_was_mistyped(string typed, string watched)
    {
        await Api.PutAsync("desks/d1", """{"model":"dispatcher-call"}""");
        await SeatAsync("anna");
        await Api.PostAsync("operators/anna/interventions", $$"""{"kind":"relieved","relievedBy":"{{typed}}"}""");
        await Agent.SendAtDeskAsync("d1", "0.99");

        Assert.Equal("off null", await ViewAsync("anna", "duty", "desk"));
        Assert.Equal("critical dispatcher-call d1", await ViewAsync(watched, "status", "model", "desk"));
    }

    [Fact]
    public async Task A_seat_that_waited_counts_from_its_own_time_unless_the_desk_has_changed_hands_since()
    {
        await SeatAsync("anna");
        await PassAsync(Hour);
        await Agent.SendAtDeskAsync("d1", $$"""{"operator":"cara","ts":"{{Iso(600)}}"}""", "seat");
        await Agent.SendAtDeskAsync("d1", $"[{Reading(0.1, 599)},{Reading(0.2, 601)}]");
        Assert.Equal([0.2], await Api.KrsAsync("cara"));

        await Agent.SendAtDeskAsync("d1", $$"""{"operator":"ben","ts":"{{Iso(300)}}"}""", "seat");
        Assert.Equal("cara", await OccupantAsync());
        Assert.Contains("changed hands", (await Api.ListAsync("rejections"))[0].Text("reason"));

        await Agent.SendAtDeskAsync("d1", "", "seat");
        Assert.Equal("null", await OccupantAsync());
    }

    [Fact]
    public async Task A_seat_that_waited_still_counts_if_the_duty_before_only_ran_out_meanwhile()
    {
        await RosterAsync("anna", 0, 600, "d1");
        await PassAsync(700);

        await Agent.SendAtDeskAsync("d1", $$"""{"operator":"ben","ts":"{{Iso(590)}}"}""", "seat");
        await Agent.SendAtDeskAsync("d1", Reading(0.2, 610));

        Assert.Equal([0.2], await Api.KrsAsync("ben"));
        Assert.Contains("counts from later", (await Api.ListAsync("rejections"))[0].Text("reason"));
    }

    [Theory]
    [InlineData("desks/d2/seat", """{"operator":"anna"}""", "on d2")]
    [InlineData("operators/anna/duty", """{"duty":"off"}""", "off null")]
    public async Task A_seat_that_waited_does_not_undo_what_a_supervisor_did_since(
        string route,
        string body,
        string expected
    )
    {
        await Api.PutAsync("desks/d2", "{}");
        await Agent.SendAsync("anna", 0.1);
        await PassAsync(20);
        await Api.PutAsync(route, body);

        await Agent.SendAtDeskAsync("d1", $$"""{"operator":"anna","ts":"{{Iso(10)}}"}""", "seat");

        Assert.Equal(expected, await ViewAsync("anna", "duty", "desk"));
    }

    [Theory]
    [InlineData("{\"name\":\"ben\"}")]
    [InlineData("{\"operator\":[]}")]
    [InlineData("{oops")]
    [InlineData("a/b")]
    [InlineData("desk:d1")]
    public async Task A_seat_that_names_nobody_clearly_is_refused_and_changes_nothing(string payload)
    {
        await SeatAsync("anna");

        Assert.False((await Agent.PublishAsync("desks/d1/seat", payload)).IsSuccess);
        Assert.Equal("anna", await OccupantAsync());
    }

    [Fact]
    public async Task Reports_and_what_if_follow_the_seating()
    {
        await Api.PutAsync("desks/d1", """{"name":"Desk 1","model":"dispatcher-call"}""");
        await SeatAsync("anna");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.7,"validFor":600}""");
        var live = await ViewAsync("anna", "pd");
        await PassAsync(300);
        await Api.PutAsync("operators/anna/duty", """{"duty":"off"}""");
        await PassAsync(300);

        var range = $"from={Iso(0)}&to={Iso(600)}";
        var line = (await Api.GetAsync($"report?{range}"))["operators"]![0]!;
        Assert.Equal(live, line.Text("lowestPd"));
        Assert.Equal($"d1 {Iso(0)} {Iso(300)}", Assert.Single(line["desks"]!.AsArray())!.Pick("desk", "from", "to"));
        Assert.Equal(live, (await Api.ListAsync("operators/anna/readings"))[0].Text("pd"));

        var trial = await Api.PostAsync("what-if", $$$"""{"from":"{{{Iso(0)}}}","to":"{{{Iso(600)}}}","policy":{}}""");
        Assert.Equal(trial["actual"]!.ToJsonString(), trial["trial"]!.ToJsonString());
        Assert.Equal(1, trial["actual"]!.Number("alarms"));
    }

    [Fact]
    public async Task A_crews_supervisor_neither_sees_nor_moves_another_crews_people_and_desks()
    {
        await Api.PutAsync("crews/North", "{}");
        await Api.PutAsync("crews/South", "{}");
        await Api.PutAsync("operators/anna", """{"crew":"north"}""");
        await Api.PutAsync("desks/theirs", """{"crew":"south"}""");
        await SeatAsync("ben");
        await RosterAsync("ben", Hour, 2 * Hour);
        var north = new ApiClient(
            Api.Site,
            await Host.Get<CredentialStore>().CreateTokenAsync("lead", Role.Supervisor, "north")
        );

        Assert.Equal("d1 null true", Assert.Single(await north.ListAsync("desks")).Pick("id", "operator", "isTaken"));
        await north.RefusedAsync(404, "PUT", "desks/theirs/seat", """{"operator":"anna"}""");
        await north.RefusedAsync(403, "PUT", "desks/d1/seat", """{"operator":"anna"}""");
        await north.RefusedAsync(404, "DELETE", "roster/duties/1");
        Assert.Empty(await north.ListAsync("roster"));
        var imported = await north.PostAsync("roster", $"operator,start,end\nben,{Iso(0)},{Iso(Hour)}");
        Assert.Equal("0 0 ben", imported.Pick("added", "removed", "unknownPeople"));

        // With nobody seated, a shared desk's alarms are every crew's.
        await SeatAsync(null);
        await Agent.SendAtDeskAsync("d1", "0.9");
        await Agent.SendAtDeskAsync("theirs", "0.9");
        Assert.Equal("desk:d1", Assert.Single(await north.ListAsync("alarms")).Text("operator"));
    }

    [Fact]
    public async Task A_wall_with_pseudonyms_names_desks_and_not_who_sits_there()
    {
        await SeatAsync("anna");

        var display = new Actor("display", Role.Viewer) { IsWallDisplay = true };
        var wall = Host.Get<LiveBoard>().Snapshot().For(display, hideNames: true, isWall: true);

        Assert.Equal("#1", Assert.Single(wall.Desks).Operator);
    }

    [Fact]
    public async Task Deleting_a_desk_leaves_its_occupant_watched_and_its_history_whole()
    {
        await Api.PutAsync("desks/d2", """{"mustBeStaffed":true}""");
        await SeatAsync("anna");
        await RosterAsync("ben", Hour, 2 * Hour, "d1");
        await PassAsync(30);

        await Api.OkAsync("DELETE", "desks/d1", null);
        await Api.OkAsync("DELETE", "desks/d2", null);
        await RestartAsync(downSeconds: Hour);

        Assert.Equal("on null", await ViewAsync("anna", "duty", "desk"));
        Assert.Equal("on null", await ViewAsync("ben", "duty", "desk"));
        Assert.Equal(["anna no-data null null"], await AlarmsAsync());
        Assert.Equal("Desk 1", await ReplayedAsync("anna", 10, "deskName"));
    }

    [Fact]
    public async Task Export_erasure_and_retention_reach_the_roster_and_the_seating()
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await RosterAsync("ben", Hour, 2 * Hour, "d1");
        await PassAsync(3 * Hour);
        var everything = await Api.GetAsync("operators/anna/everything");
        Assert.Equal("d1", everything["roster"]![0]!.Text("desk"));
        Assert.Contains(everything["assignments"]!.AsArray(), row => row!.Text("desk") == "d1");

        await Api.OkAsync("DELETE", "operators/anna", null);
        await Agent.SendAtDeskAsync("d1", Reading(0.1, Minute));
        Assert.Equal([0.1], await Api.KrsAsync("desk:d1"));
        Assert.Single(await Api.ListAsync("roster"));

        await Api.PutAsync("privacy", """{"readingDays":2,"alarmDays":2}""");
        await PassAsync(4 * 24 * Hour);
        await Host.Get<RetentionSweeper>().SweepAsync(CancellationToken.None);
        Assert.Empty(await Api.ListAsync("roster"));
        Assert.Equal(
            "null",
            Assert.Single((await Api.GetAsync("operators/ben/everything"))["assignments"]!.AsArray())!.Text("desk")
        );
    }
}
