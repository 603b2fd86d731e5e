using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>A policy that expects no readings. The timeline starts at 08:00, and the shift ends at 14:00.</summary>
public class HoursOnlyTests
{
    private const int Hour = 3600;
    private static readonly Policy HoursOnly = new() { ExpectsReadings = false };

    [Fact]
    public void A_rostered_duty_passes_without_an_alarm()
    {
        var timeline = Rostered(RosteredDuty.Of(Time(0), Time(8 * Hour), TimeSpan.FromMinutes(15))).Until(7 * Hour);
        Assert.Equal(OperatorStatus.HoursOnly, timeline.StatusAt(7 * Hour));

        timeline.Until(24 * Hour).Expect().ExpectDuty("0 Off>On", $"{8 * Hour} On>Off");
    }

    [Theory]
    [InlineData(0, 6)]
    [InlineData(5.5, 14)]
    public void Without_a_roster_they_go_home_when_their_shift_ends(double comesAtHour, int leavesAtHour) =>
        new Timeline(HoursOnly, Duty.Off)
            .Go(comesAtHour * Hour, Duty.On)
            .Until(24 * Hour)
            .Expect()
            .ExpectDuty($"{comesAtHour * Hour} Off>On", $"{leavesAtHour * Hour} On>Off");

    [Fact]
    public void A_reading_that_comes_is_judged_and_its_alarm_outlasts_the_silence() =>
        new Timeline(HoursOnly)
            .Read(0, CriticalPd, validFor: 60)
            .Until(24 * Hour)
            .Expect("0 Raised Critical Unacknowledged")
            .ExpectDuty();

    [Fact]
    public void A_desk_that_must_be_staffed_calls_all_the_same() =>
        Rostered(RosteredDuty.Endless(Time(0))).Until(Hour).Expect("600 Raised NoData Unacknowledged");

    [Fact]
    public void The_policy_ends_a_no_data_alarm_and_its_opposite_raises_one()
    {
        var timeline = new Timeline().Adopt(100, HoursOnly).Adopt(200, new Policy());

        timeline.Expect(
            "60 Raised NoData Unacknowledged",
            "100 Ended NoData Returned",
            "200 RaisedAgain NoData Unacknowledged"
        );
        Assert.Equal(EndReason.RulesChanged, timeline.Events[1].Alarm.EndReason);
    }

    private static Timeline Rostered(RosteredDuty duty) =>
        new Timeline(HoursOnly, Duty.Off).At(0, new AlarmRuleInput.Rostered(duty));
}
