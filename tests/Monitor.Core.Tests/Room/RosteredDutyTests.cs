namespace OperatorMonitor.Core.Tests.Room;

/// <summary>What the roster does to the watch. The default schedule's shifts end at 6 h, 14 h and 22 h from the start.</summary>
public class RosteredDutyTests : RoomTest
{
    private const string Steady = """{"kr":0.1,"validFor":86400}""";

    [Fact]
    public async Task Someone_who_never_comes_is_called_for_after_the_grace_and_let_go_at_the_end()
    {
        await ChannelAsync("hook");
        await RosterAsync("anna", Hour, 5 * Hour, "d1");
        Assert.Equal("off", await ViewAsync("anna", "duty"));

        await PassAsync(Hour + 599);
        Assert.Equal($"on d1 {Iso(Hour + 600)}", await ViewAsync("anna", "duty", "desk", "graceUntil"));
        await PassAsync(1);
        Assert.Contains("Has not arrived or is not reporting", (await Receiver.NextAsync("hook")).Json.ToJsonString());

        await PassAsync(4 * Hour);
        Assert.Equal(["anna no-data not-arrived off-duty"], await AlarmsAsync());
        Assert.Equal("null", await OccupantAsync());
        var line = (await Api.GetAsync($"report?from={Iso(0)}&to={Iso(5 * Hour)}"))["operators"]![0]!;
        Assert.Equal($"{4 * Hour} 0", line.Pick("noDataSeconds", "normalSeconds"));
    }

    [Fact]
    public async Task A_change_of_shift_at_one_desk_raises_nothing()
    {
        await Api.PutAsync("desks/d1", """{"mustBeStaffed":true}""");
        await RosterAsync("anna", 0, Hour, "d1");
        await RosterAsync("ben", Hour, 2 * Hour, "d1");
        await Agent.SendAtDeskAsync("d1", Steady);
        await PassAsync(Hour);
        await Agent.SendAtDeskAsync("d1", """{"kr":0.2,"validFor":3000}""");
        await PassAsync(30 * Minute);

        Assert.Equal("off", await ViewAsync("anna", "duty"));
        Assert.Equal("normal 0.2", await ViewAsync("ben", "status", "kr"));
        Assert.Empty(await AlarmsAsync());
    }

    [Fact]
    public async Task A_desk_that_empties_while_the_server_is_down_is_watched_from_that_moment()
    {
        await Api.PutAsync("desks/d1", """{"mustBeStaffed":true}""");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.9,"validFor":5400}""");
        await RosterAsync("anna", 60, Hour, "d1");
        await PassAsync(120);

        await RestartAsync(downSeconds: 2 * Hour);

        Assert.Equal(Iso(Hour), await ViewAsync("desk:d1", "dutySince"));
        var unstaffed = (await Api.ListAsync("alarms?operator=desk:d1"))[0];
        Assert.Equal($"unstaffed {Iso(Hour + (10 * Minute))}", unstaffed.Pick("absence", "beganAt"));
    }

    [Fact]
    public async Task A_change_of_shift_while_the_server_is_down_is_dated_by_the_roster()
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await RosterAsync("ben", Hour, 9 * Hour, "d1");
        await RestartAsync(downSeconds: 2 * Hour);

        await Agent.SendAtDeskAsync("d1", $"[{Reading(0.1, Hour - 1)},{Reading(0.2, Hour)}]");

        Assert.Equal([0.1], await Api.KrsAsync("anna"));
        Assert.Equal([0.2], await Api.KrsAsync("ben"));
        Assert.Equal(Iso(Hour), await ViewAsync("ben", "dutySince"));
    }

    [Fact]
    public async Task In_mid_duty_neither_an_agents_off_nor_the_schedule_ends_the_watch_but_a_supervisor_does()
    {
        var id = await RosterAsync("anna", 0, 12 * Hour, "d1");
        await Agent.SendAtDeskAsync("d1", $$"""{"kr":0.1,"validFor":{{6 * Hour}}}""");
        await Agent.SendAtDeskAsync("d1", "off", "duty");
        await Agent.SendAsync("anna", "off", "duty");
        await PassAsync(6 * Hour);
        Assert.Equal(["anna no-data null null"], await AlarmsAsync());

        await Api.PutAsync("operators/anna/duty", """{"duty":"off"}""");
        await Api.PutAsync($"roster/duties/{id}", Duty("anna", 0, 13 * Hour, "d1"));
        await RestartAsync();
        Assert.Equal("off null", await ViewAsync("anna", "duty", "desk"));
    }

    [Fact]
    public async Task At_the_end_a_check_in_holds_nobody_and_they_are_not_offered_as_relief()
    {
        await RosterAsync("anna", 0, Hour);
        await CheckInAsync("anna", rating: 3);
        await Agent.SendAsync("ben", 0.9);
        Assert.Single(await Api.ListAsync("operators/ben/relief"));

        await PassAsync(Hour);

        Assert.Equal($"off {Iso(Hour)}", await ViewAsync("anna", "duty", "dutySince"));
        Assert.Empty(await Api.ListAsync("operators/ben/relief"));
    }

    [Fact]
    public async Task A_sensor_that_goes_on_is_overtime_and_its_silence_is_going_home()
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await Agent.SendAtDeskAsync("d1", $$"""{"kr":0.1,"validFor":{{2 * Hour}}}""");
        await PassAsync(Hour + Minute);
        await RestartAsync();
        Assert.Equal("normal overtime d1", await ViewAsync("anna", "status", "flags", "desk"));
        Assert.Equal("overtime", await ReplayedAsync("anna", Hour + 1, "flags"));

        await PassAsync(Hour);
        Assert.Equal("off", await ViewAsync("anna", "duty"));
        Assert.Empty(await AlarmsAsync());
    }

    [Fact]
    public async Task A_sensor_that_goes_on_through_a_break_at_the_end_keeps_them_watched_after_it()
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.2,"validFor":7200}""");
        await PassAsync(50 * Minute);
        await Api.PostAsync("operators/anna/interventions", """{"kind":"break","minutes":15}""");

        await PassAsync(16 * Minute);

        Assert.Equal("on normal d1", await ViewAsync("anna", "duty", "status", "desk"));
    }

    [Fact]
    public async Task Silence_in_the_handover_raises_nothing_is_shown_and_is_not_counted_as_watched()
    {
        await RosterAsync("anna", 0, Hour);
        await Agent.SendAsync("anna", 0.1, validFor: 50 * Minute);
        await PassAsync(55 * Minute);
        Assert.Equal($"no-data {Iso(Hour)}", await ViewAsync("anna", "status", "graceUntil"));

        await PassAsync(Hour);
        Assert.Empty(await AlarmsAsync());
        var line = (await Api.GetAsync($"report?from={Iso(0)}&to={Iso(Hour)}"))["operators"]![0]!;
        Assert.Equal(10 * Minute, line.Number("noDataSeconds"));
    }

    [Fact]
    public async Task The_end_of_a_duty_never_clears_a_performance_alarm()
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await RosterAsync("ben", Hour, 9 * Hour, "d1");
        await CheckInAsync("anna", rating: 9);
        await PassAsync(Hour);
        await Agent.SendAtDeskAsync("d1", Steady);
        await PassAsync(2 * Hour);

        Assert.Equal(["anna performance null null", "anna no-data null null"], await AlarmsAsync());
    }

    [Fact]
    public async Task Duties_without_a_gap_are_one_stay_at_two_desks()
    {
        await Api.PutAsync("desks/d2", "{}");
        await RosterAsync("anna", 0, Hour, "d1");
        await RosterAsync("anna", Hour, 2 * Hour, "d2");
        await RosterAsync("ben", Hour, 2 * Hour, "d1");
        await CheckInAsync("anna", rating: 3);
        await PassAsync(Hour + Minute);

        Assert.Equal($"normal d2 {Iso(0)}", await ViewAsync("anna", "status", "desk", "dutySince"));
    }

    [Fact]
    public async Task Marking_someone_absent_ends_the_wait_and_moving_the_duty_calls_the_colleague_in()
    {
        var id = await RosterAsync("anna", 0, 8 * Hour, "d1");
        await PassAsync(20 * Minute);
        await Api.PutAsync($"roster/duties/{id}", Duty("anna", 0, 8 * Hour, "d1", isAbsent: true));
        Assert.Equal(["anna no-data not-arrived off-duty"], await AlarmsAsync());
        Assert.Equal("null", await OccupantAsync());
        Assert.Empty(await Api.ListAsync("roster"));
        Assert.Single(await Api.ListAsync("roster?withAbsent=true"));

        await Api.PutAsync($"roster/duties/{id}", Duty("ben", Now, 8 * Hour, "d1"));
        Assert.Equal($"on d1 {Iso(Now + 600)}", await ViewAsync("ben", "duty", "desk", "graceUntil"));
    }

    [Fact]
    public async Task Taking_a_duty_off_the_roster_leaves_someone_who_is_there_watched()
    {
        var id = await RosterAsync("anna", 0, 8 * Hour, "d1");
        await Agent.SendAtDeskAsync("d1", Steady);

        await Api.OkAsync("DELETE", $"roster/duties/{id}", null);

        Assert.Equal("normal d1 null", await ViewAsync("anna", "status", "desk", "rosteredUntil"));
    }

    [Fact]
    public async Task Importing_the_same_roster_again_does_not_undo_a_supervisors_seating()
    {
        var file = $"operator,start,end,desk\nanna,{Iso(0)},{Iso(8 * Hour)},Desk 1\n";
        await Api.PostAsync("roster", file);
        await SeatAsync("ben");

        Assert.Equal("0 0 1", (await Api.PostAsync("roster", file)).Pick("added", "removed", "unchanged"));
        Assert.Equal("ben", await OccupantAsync());
    }

    [Fact]
    public async Task Correcting_the_start_of_a_duty_under_way_does_not_undo_a_relief()
    {
        var duty = await RosterAsync("anna", -100, Hour, "d1");
        await Api.PostAsync("operators/anna/interventions", """{"kind":"relieved","relievedBy":"ben"}""");

        await Api.PutAsync($"roster/duties/{duty}", Duty("anna", -150, Hour, "d1"));

        Assert.Equal("ben", await OccupantAsync());
        Assert.Equal("off", await ViewAsync("anna", "duty"));
    }

    [Fact]
    public async Task Someone_who_is_marked_absent_loses_the_desk_though_it_reports()
    {
        var duty = await RosterAsync("anna", 0, Hour, "d1");
        await Agent.SendAtDeskAsync("d1", "0.2");

        await Api.PutAsync($"roster/duties/{duty}", Duty("anna", 0, Hour, "d1", isAbsent: true));
        await Agent.SendAtDeskAsync("d1", "0.9");

        Assert.Equal("off null", await ViewAsync("anna", "duty", "desk"));
        Assert.Equal("critical", await ViewAsync("desk:d1", "status"));
    }

    [Fact]
    public async Task Neither_a_check_in_of_the_last_duty_nor_a_locked_workstation_passes_for_arriving()
    {
        await RosterAsync("anna", 0, 20 * Minute, "d1");
        await RosterAsync("anna", 30 * Minute, 2 * Hour, "d1");
        await CheckInAsync("anna", rating: 2);
        await PassAsync(31 * Minute);

        await Agent.SendAtDeskAsync("d1", "break", "duty");
        await PassAsync(9 * Minute);

        Assert.Equal(["anna no-data not-arrived null"], await AlarmsAsync());
    }

    [Theory]
    [InlineData(50)]
    [InlineData(70)]
    public async Task An_agents_off_in_the_handover_or_in_overtime_does_not_end_an_alarm(int minute)
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await Agent.SendAtDeskAsync("d1", """{"kr":0.9,"validFor":7200}""");
        await PassAsync(minute * Minute);

        await Agent.SendAtDeskAsync("d1", "off", "duty");

        Assert.Equal(["anna performance null null"], await AlarmsAsync());
    }

    [Fact]
    public async Task A_clock_that_is_set_back_does_not_send_home_someone_who_came_after_their_duty()
    {
        await RosterAsync("anna", 0, 20 * Minute);
        await PassAsync(21 * Minute);
        await CheckInAsync("anna", rating: 2);
        await PassAsync(Hour);

        Clock.AdjustTime(Clock.GetUtcNow().AddMinutes(-5));
        await PassAsync(1);

        Assert.Equal("on normal", await ViewAsync("anna", "duty", "status"));
    }

    [Fact]
    public async Task A_duty_that_has_begun_outlasts_a_change_of_the_roster_after_the_clock_is_set_back_before_it()
    {
        await RosterAsync("anna", Minute, Hour);
        await PassAsync(2 * Minute);
        Clock.AdjustTime(Clock.GetUtcNow().AddMinutes(-30));
        await PassAsync(1);

        await RosterAsync("ben", 3 * Hour, 4 * Hour);

        Assert.Equal("on", await ViewAsync("anna", "duty"));
    }

    [Fact]
    public async Task A_check_in_during_a_break_in_overtime_shows_that_they_are_still_there()
    {
        await RosterAsync("anna", 0, 40 * Minute);
        await PassAsync(35 * Minute);
        await Agent.SendAsync("anna", 0.1, validFor: 20 * Minute);
        await Agent.SendAsync("anna", "break", "duty");
        await PassAsync(8 * Minute);
        await CheckInAsync("anna", rating: 3);

        await PassAsync(20 * Minute);

        Assert.Equal("break", await ViewAsync("anna", "duty"));
    }

    [Fact]
    public async Task A_swap_exchanges_the_people_and_an_overlap_is_refused()
    {
        var annas = await RosterAsync("anna", Hour, 2 * Hour, "d1");
        var bens = await RosterAsync("ben", 3 * Hour, 4 * Hour);
        Assert.Contains(
            "Anna Berg is rostered on",
            await Api.RefusedAsync(409, "POST", "roster/duties", Duty("anna", 0, Hour + 1))
        );
        await Api.RefusedAsync(400, "POST", "roster/duties", Duty("anna", Hour, 0));

        await Api.PostAsync($"roster/duties/{annas}/swap", $$"""{"with":{{bens}}}""");

        Assert.Equal(
            ["ben d1", "anna null"],
            (await Api.ListAsync("roster")).Select(duty => duty.Pick("operator", "desk"))
        );
        Assert.Equal(
            "ben",
            Assert.Single(await Api.ListAsync($"roster?from={Iso(2 * Hour - 1)}&to={Iso(3 * Hour)}")).Text("operator")
        );
    }

    [Fact]
    public async Task What_if_knows_the_roster_and_tries_another_grace()
    {
        await RosterAsync("anna", 2 * Hour, 4 * Hour);
        await PassAsync((2 * Hour) + (5 * Minute));
        await Agent.SendAsync("anna", 0.1, validFor: 110 * Minute);
        await PassAsync(3 * Hour);

        async Task<double> AlarmsWithAsync(int grace)
        {
            var body =
                $$$"""{"from":"{{{Iso(0)}}}","to":"{{{Iso(5 * Hour)}}}","policy":{"arrivalGraceSeconds":{{{grace}}}}}""";
            return (await Api.PostAsync("what-if", body))["trial"]!.Number("alarms");
        }

        Assert.Equal(0, await AlarmsWithAsync(600));
        Assert.Equal(1, await AlarmsWithAsync(120));
    }
}
