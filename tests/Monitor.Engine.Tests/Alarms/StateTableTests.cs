using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class StateTableTests
{
    private static Timeline Warned =>
        new Timeline().Read(0, Warning).Until(10).Expect("10 Raised Warning Unacknowledged");

    [Fact]
    public void Acknowledged_then_ended_closes() =>
        Warned
            .Acknowledge(11)
            .Read(20, Fine)
            .Until(60)
            .Expect("11 Acknowledged Warning Acknowledged", "50 Ended Warning Closed");

    [Fact]
    public void Ended_then_acknowledged_closes_and_the_next_breach_is_a_new_alarm()
    {
        var timeline = Warned
            .Read(20, Fine)
            .Acknowledge(60)
            .Read(70, CriticalPd)
            .Expect("50 Ended Warning Returned", "60 Acknowledged Warning Closed", "70 Raised Critical Unacknowledged");
        Assert.Equal(2, timeline.RuleState.PerformanceAlarm!.Id);
    }

    [Fact]
    public void A_returned_alarm_is_raised_again_as_the_same_alarm()
    {
        var timeline = Warned
            .Read(20, Fine)
            .Read(60, Warning)
            .Until(80)
            .Expect("50 Ended Warning Returned", "70 RaisedAgain Warning Unacknowledged");
        Assert.True(timeline.RuleState.PerformanceAlarm is { Id: 1, EndedAt: null, EndReason: null });
    }

    [Fact]
    public void Rising_severity_undoes_an_acknowledgement_and_falling_does_not()
    {
        var timeline = Warned
            .Acknowledge(11)
            .Read(20, CriticalPd)
            .Expect("11 Acknowledged Warning Acknowledged", "20 SeverityRose Critical Unacknowledged");
        Assert.Null(timeline.RuleState.PerformanceAlarm!.AcknowledgedBy);
        timeline
            .Acknowledge(21)
            .Read(30, Warning)
            .Until(70)
            .Expect("21 Acknowledged Critical Acknowledged", "60 SeverityFell Warning Acknowledged");
    }

    [Fact]
    public void A_second_acknowledgement_changes_nothing() =>
        Warned.Acknowledge(11).Acknowledge(12).Expect("11 Acknowledged Warning Acknowledged");

    [Fact]
    public void Acknowledging_a_warning_that_has_become_critical_does_not_count() =>
        Warned
            .Read(11, CriticalPd)
            .Acknowledge(11.1, seen: Severity.Warning)
            .Expect("11 SeverityRose Critical Unacknowledged");

    [Fact]
    public void A_shelf_expires_with_no_input_at_all() =>
        Warned
            .Shelve(20, 900)
            .Until(5000)
            .Expect("20 Shelved Warning Shelved", "920 ShelfExpired Warning Unacknowledged");

    [Fact]
    public void A_shelf_lasts_twelve_hours_at_most() =>
        Warned
            .Shelve(20, 50_000)
            .Until(60_000)
            .Expect("20 Shelved Warning Shelved", "43220 ShelfExpired Warning Unacknowledged");

    [Fact]
    public void A_held_shelf_expires_off_duty_too() =>
        Warned
            .Shelve(20, 900, hold: true)
            .Go(30, Duty.Off)
            .Until(5000)
            .Expect("20 Shelved Warning Shelved", "30 Ended Warning Shelved", "920 ShelfExpired Warning Closed");

    [Fact]
    public void A_condition_that_comes_and_goes_stays_shelved_if_that_is_held() =>
        Warned
            .Shelve(20, 900, hold: true)
            .Read(30, Fine)
            .Read(100, Warning)
            .Unshelve(200)
            .Expect(
                "20 Shelved Warning Shelved",
                "60 Ended Warning Shelved",
                "110 RaisedAgain Warning Shelved",
                "200 Unshelved Warning Unacknowledged"
            );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_silence_for_a_sensor_does_not_cover_a_check_in_that_passes_a_limit(bool hold)
    {
        var silenced = new Timeline().Read(0, CriticalBoth).Shelve(5, 3600, hold: hold).CheckIn(10, Fine);
        Assert.Equal(AlarmState.Shelved, silenced.RuleState.PerformanceAlarm!.State);

        var calling = silenced.CheckIn(20, CriticalPd);
        Assert.Equal(AlarmState.Unacknowledged, calling.RuleState.PerformanceAlarm!.State);

        var silencedAgain = calling.Shelve(30, 3600, hold: hold).CheckIn(40, CriticalPd);
        Assert.Equal(AlarmState.Shelved, silencedAgain.RuleState.PerformanceAlarm!.State);
    }

    [Fact]
    public void Rising_severity_takes_an_alarm_off_the_shelf() =>
        Warned
            .Shelve(20, 900)
            .Read(30, CriticalPd)
            .Until(2000)
            .Expect("20 Shelved Warning Shelved", "30 SeverityRose Critical Unacknowledged");

    [Fact]
    public void A_delay_that_is_running_at_unshelving_still_fires() =>
        Warned
            .Shelve(20, 900, hold: true)
            .Read(30, Fine)
            .Read(100, Warning)
            .Unshelve(105)
            .Until(200)
            .Expect(
                "20 Shelved Warning Shelved",
                "60 Ended Warning Shelved",
                "105 Unshelved Warning Closed",
                "110 Raised Warning Unacknowledged"
            );

    [Fact]
    public void Acknowledged_and_returned_alarms_can_be_shelved()
    {
        Warned
            .Acknowledge(11)
            .Shelve(12, 10)
            .Until(30)
            .Expect(
                "11 Acknowledged Warning Acknowledged",
                "12 Shelved Warning Shelved",
                "22 ShelfExpired Warning Unacknowledged"
            );
        Warned
            .Read(20, Fine)
            .Shelve(60, 10)
            .Until(80)
            .Expect("50 Ended Warning Returned", "60 Shelved Warning Shelved", "70 ShelfExpired Warning Closed");
    }

    [Fact]
    public void Shelving_no_data_does_not_silence_performance() =>
        new Timeline()
            .Shelve(70, 900)
            .Read(80, CriticalPd)
            .Expect(
                "60 Raised NoData Unacknowledged",
                "70 Shelved NoData Shelved",
                "80 Ended NoData Closed",
                "80 Raised Critical Unacknowledged"
            );
}
