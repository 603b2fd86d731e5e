using OperatorMonitor.Engine.Alarms.Rules;
using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>The duty runs from 1,000 to 11,000, and its handover begins at 10,100.</summary>
public class RosterTests
{
    [Fact]
    public void Someone_who_does_not_come_is_alarmed_as_not_arrived_until_the_duty_ends()
    {
        var timeline = Awaited()
            .Until(20_000)
            .Expect("1600 Raised NoData Unacknowledged", "11000 Ended NoData Returned")
            .ExpectDuty("11000 On>Off");
        Assert.Equal(Causes.NotArrived, timeline.Events[0].Alarm.Causes);
    }

    [Fact]
    public void Once_they_have_reported_a_silence_is_an_ordinary_one()
    {
        var timeline = Awaited().Read(1100, Fine, validFor: 60).Until(2000).Expect("1160 Raised NoData Unacknowledged");
        Assert.Equal(Causes.None, timeline.Events[0].Alarm.Causes);
    }

    [Fact]
    public void A_reading_that_ran_out_as_the_duty_began_is_no_arrival() =>
        new Timeline()
            .Read(0, Fine, validFor: 1000)
            .Go(500, Duty.Off)
            .At(1000, Roster())
            .Until(2000)
            .Expect("1600 Raised NoData Unacknowledged");

    [Fact]
    public void A_duty_that_is_entered_late_alarms_when_it_is_entered() =>
        new Timeline(duty: Duty.Off).At(3000, Roster()).Expect("3000 Raised NoData Unacknowledged");

    [Fact]
    public void A_short_duty_alarms_in_its_handover_for_someone_who_never_came() =>
        new Timeline(new Policy { ArrivalGraceSeconds = 9500 }, Duty.Off)
            .At(1000, Roster())
            .Until(10_999)
            .Expect("10500 Raised NoData Unacknowledged");

    [Fact]
    public void A_check_in_from_before_they_went_home_is_no_arrival() =>
        new Timeline()
            .CheckIn(0, Fine)
            .Go(500, Duty.Off)
            .At(1000, Roster())
            .Until(2000)
            .Expect("1600 Raised NoData Unacknowledged");

    [Fact]
    public void A_check_in_from_someone_who_came_early_is_an_arrival() =>
        new Timeline().CheckIn(0, Fine).At(1000, Roster()).Until(7000).Expect().ExpectDuty("1000 On>On");

    [Fact]
    public void A_duty_that_begins_does_not_end_a_break() =>
        new Timeline()
            .Go(0, Duty.Break, until: 2000)
            .At(1000, Roster())
            .Until(2100)
            .ExpectDuty("0 On>Break", "1000 Break>Break", "2000 Break>On")
            .Expect("2060 Raised NoData Unacknowledged");

    [Fact]
    public void A_silence_from_the_handover_on_is_going_home() =>
        ReportingUntil(10_100).Until(20_000).Expect().ExpectDuty("11000 On>Off");

    [Fact]
    public void A_silence_just_before_the_handover_is_alarmed() =>
        ReportingUntil(10_099).Until(10_500).Expect("10099 Raised NoData Unacknowledged");

    [Fact]
    public void A_silence_at_the_end_of_a_scheduled_shift_is_alarmed_while_the_roster_expects_them() =>
        new Timeline(duty: Duty.Off)
            .At(1000, Roster(end: 30_000))
            .Read(1000, Fine, validFor: 20_600)
            .Until(25_000)
            .Expect("21600 Raised NoData Unacknowledged");

    [Fact]
    public void Whoever_goes_on_reporting_is_watched_in_overtime()
    {
        var timeline = ReportingUntil(12_000).Until(11_500);
        Assert.False(RosterRules.IsOvertime(timeline.RuleState, Time(10_999)));
        Assert.True(RosterRules.IsOvertime(timeline.RuleState, Time(11_000)));
        timeline.Until(20_000).Expect().ExpectDuty("12000 On>Off");
    }

    [Fact]
    public void The_roster_sends_nobody_home_in_alarm() =>
        Awaited()
            .Read(1000, CriticalPd, validFor: 9500)
            .Until(20_000)
            .Expect("1000 Raised Critical Unacknowledged", "10500 Raised NoData Unacknowledged")
            .ExpectDuty();

    [Fact]
    public void Someone_who_comes_when_their_duty_has_ended_is_watched_like_anyone() =>
        ReportingUntil(10_500)
            .Read(11_000, Fine, validFor: 60)
            .Until(12_000)
            .ExpectDuty("11000 On>Off", "11000 Off>On")
            .Expect("11060 Raised NoData Unacknowledged");

    [Theory]
    [InlineData(10_999, "11500 On>Off")]
    [InlineData(11_000, "13000 On>Off")]
    public void Only_a_check_in_given_in_overtime_keeps_them_on_duty(int givenAt, string leaving) =>
        ReportingUntil(11_500).CheckIn(givenAt, Fine, validFor: 2000).Until(20_000).ExpectDuty(leaving);

    [Theory]
    [InlineData(11_000, "11000 On>Off")]
    [InlineData(11_100, "11400 On>Off")]
    public void The_camera_has_its_grace_only_if_it_still_saw_them_in_overtime(int seenUntil, string leaving) =>
        Awaited().See(1000, Fine, validFor: seenUntil - 1000).Until(20_000).ExpectDuty(leaving);

    [Fact]
    public void Nobody_is_sent_home_while_their_agent_cannot_be_heard() =>
        ReportingUntil(10_500)
            .Given(state => state with { ExcusedUntil = Time(11_500) })
            .Until(20_000)
            .ExpectDuty("11500 On>Off");

    [Theory]
    [InlineData(10_600, "11000 Break>Off")]
    [InlineData(11_500, "11500 Break>Off")]
    public void A_break_across_the_end_is_going_home_once_the_readings_stop(int reportsUntil, string leaving) =>
        ReportingUntil(reportsUntil)
            .Go(10_500, Duty.Break, until: 13_000)
            .Until(20_000)
            .ExpectDuty("10500 On>Break", leaving);

    [Fact]
    public void After_a_break_in_overtime_they_have_the_usual_time_to_report() =>
        ReportingUntil(12_000)
            .Go(11_000, Duty.Break, until: 12_000)
            .Until(20_000)
            .ExpectDuty("11000 On>Break", "12000 Break>On", "12060 On>Off");

    [Fact]
    public void A_break_that_begins_as_the_duty_ends_outlasts_their_readings() =>
        ReportingUntil(11_500).Go(11_000, Duty.Break, until: 12_000).Until(11_999).ExpectDuty("11000 On>Break");

    [Fact]
    public void After_a_break_nobody_is_awaited_any_more()
    {
        var timeline = Awaited().Go(1100, Duty.Break, until: 1200).Until(2000);
        timeline.Expect("1260 Raised NoData Unacknowledged");
        Assert.Equal(Causes.None, timeline.Events[0].Alarm.Causes);
    }

    [Fact]
    public void After_a_break_in_overtime_they_leave_when_their_readings_stop() =>
        ReportingUntil(12_010)
            .Go(11_200, Duty.Break, until: 12_000)
            .Until(20_000)
            .ExpectDuty("11200 On>Break", "12000 Break>On", "12010 On>Off");

    [Fact]
    public void An_agents_off_counts_only_from_the_handover_on() =>
        ReportingUntil(20_000)
            .AgentSays(10_099, Duty.Off)
            .ExpectDuty()
            .AgentSays(10_100, Duty.Off)
            .ExpectDuty("10100 On>Off");

    [Fact]
    public void An_agents_off_does_not_end_the_alarm_of_someone_on_the_roster() =>
        Awaited().Read(1000, CriticalPd).AgentSays(10_500, Duty.Off).ExpectDuty();

    [Fact]
    public void An_agents_break_counts_only_once_they_have_arrived() =>
        Awaited()
            .AgentSays(1100, Duty.Break)
            .ExpectDuty()
            .Read(1200, Fine)
            .AgentSays(1300, Duty.Break)
            .AgentSays(1400, Duty.On)
            .ExpectDuty("1300 On>Break", "1400 Break>On");

    [Fact]
    public void A_cancelled_duty_sends_home_someone_who_never_came() =>
        Awaited().At(1200, new AlarmRuleInput.Rostered(null)).Until(2000).ExpectDuty("1200 On>Off").Expect();

    [Fact]
    public void A_cancelled_duty_leaves_someone_who_is_there_watched() =>
        ReportingUntil(1500)
            .At(1200, new AlarmRuleInput.Rostered(null))
            .Until(2000)
            .ExpectDuty("1200 On>On")
            .Expect("1500 Raised NoData Unacknowledged");

    [Fact]
    public void A_cancelled_duty_leaves_someone_who_was_there_before_it_watched() =>
        new Timeline()
            .At(1000, Roster())
            .At(1200, new AlarmRuleInput.Rostered(null))
            .ExpectDuty("1000 On>On", "1200 On>On");

    [Fact]
    public void Another_end_does_not_undo_a_sign_off_and_another_duty_does() =>
        ReportingUntil(2000)
            .Go(1500, Duty.Off, until: 11_000)
            .At(1600, Roster(end: 12_000))
            .At(1650, Roster(end: 12_000))
            .ExpectDuty("1500 On>Off", "1600 Off>Off")
            .At(1700, Roster(start: 1700))
            .ExpectDuty("1700 Off>On");

    [Fact]
    public void A_duty_that_is_lengthened_after_they_have_left_awaits_them_again() =>
        ReportingUntil(10_500)
            .At(11_000, Roster(end: 15_000))
            .ExpectDuty("11000 On>Off", "11000 Off>On")
            .Expect("11000 Raised NoData Unacknowledged");

    [Fact]
    public void A_corrected_start_moves_the_alarm_of_someone_who_is_awaited() =>
        Awaited()
            .At(1200, new AlarmRuleInput.RosterCorrected(Roster(start: 1100).Duty!))
            .Until(2000)
            .ExpectDuty("1200 On>On")
            .Expect("1700 Raised NoData Unacknowledged");

    [Fact]
    public void A_corrected_start_does_not_await_someone_who_has_come() =>
        ReportingUntil(1060)
            .At(1050, new AlarmRuleInput.RosterCorrected(Roster(start: 1070).Duty!))
            .Until(2000)
            .Expect("1060 Raised NoData Unacknowledged");

    [Fact]
    public void Someone_who_is_marked_absent_is_off_duty_and_off_the_roster()
    {
        var timeline = ReportingUntil(5000).At(2000, new AlarmRuleInput.MarkedAbsent());
        Assert.Equal(Duty.Off, timeline.RuleState.Duty);
        Assert.Null(timeline.RuleState.Rostered);
    }

    [Fact]
    public void Leaving_a_desk_is_going_home_only_from_the_handover_on() =>
        ReportingUntil(20_000)
            .At(10_099, new AlarmRuleInput.LeftDesk())
            .ExpectDuty()
            .At(10_100, new AlarmRuleInput.LeftDesk())
            .ExpectDuty("10100 On>Off");

    [Fact]
    public void Leaving_a_desk_ends_neither_an_alarm_nor_a_break() =>
        new Timeline()
            .Read(0, CriticalPd)
            .At(10, new AlarmRuleInput.LeftDesk())
            .Go(20, Duty.Break)
            .At(30, new AlarmRuleInput.LeftDesk())
            .ExpectDuty("20 On>Break");

    [Fact]
    public void An_empty_desks_alarms_last_until_someone_is_seated()
    {
        var timeline = new Timeline(duty: Duty.Off)
            .At(0, new AlarmRuleInput.Rostered(RosteredDuty.Endless(Start)))
            .Read(10, CriticalPd, validFor: 60)
            .At(900_000, new AlarmRuleInput.DeskTaken())
            .ExpectDuty("0 Off>On", "900000 On>Off");
        Assert.Equal(
            [EndReason.Seated, EndReason.Seated],
            timeline.RuleState.OpenAlarms.Select(alarm => alarm.EndReason)
        );
        Assert.Null(timeline.RuleState.Rostered);
        Assert.Null(timeline.RuleState.SignedOffUntil);
    }

    [Fact]
    public void Seating_someone_ends_the_sign_off_of_whoever_was_there() =>
        new Timeline()
            .Go(0, Duty.Off, until: 9000)
            .At(100, new AlarmRuleInput.DeskTaken())
            .Read(200, CriticalPd)
            .Expect("200 Raised Critical Unacknowledged");

    private static AlarmRuleInput.Rostered Roster(double start = 1000, double end = 11_000) =>
        new(RosteredDuty.Of(Time(start), Time(end), handover: TimeSpan.FromMinutes(15)));

    private static Timeline Awaited() => new Timeline(duty: Duty.Off).At(1000, Roster()).ExpectDuty("1000 Off>On");

    private static Timeline ReportingUntil(double second) => Awaited().Read(1000, Fine, validFor: second - 1000);
}
