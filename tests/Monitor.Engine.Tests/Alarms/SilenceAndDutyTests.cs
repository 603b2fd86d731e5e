using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class SilenceAndDutyTests
{
    [Fact]
    public void Silence_raises_no_data_and_a_reading_ends_it() =>
        new Timeline()
            .Read(0, Fine, validFor: 60)
            .Until(59.999)
            .Expect()
            .Read(90, Fine)
            .Expect("60 Raised NoData Unacknowledged", "90 Ended NoData Returned");

    [Fact]
    public void Silence_is_never_an_all_clear()
    {
        var timeline = new Timeline()
            .Read(0, CriticalPd)
            .Read(5, Fine, validFor: 20)
            .Until(9999)
            .Expect("0 Raised Critical Unacknowledged", "25 Raised NoData Unacknowledged");
        Assert.Equal(OperatorStatus.NoData, timeline.StatusAt(9999));
        timeline
            .Read(10_000, Fine)
            .Until(10_100)
            .Expect("10000 Ended NoData Returned", "10030 Ended Critical Returned");
    }

    [Fact]
    public void A_reading_that_expires_within_the_delay_raises_no_warning() =>
        new Timeline().Read(0, Warning, validFor: 5).Until(100).Expect("5 Raised NoData Unacknowledged");

    [Fact]
    public void A_reading_that_lasts_exactly_the_delay_does() =>
        new Timeline()
            .Read(0, Warning, validFor: 10)
            .Until(100)
            .Expect("10 Raised Warning Unacknowledged", "10 Raised NoData Unacknowledged");

    [Fact]
    public void Coming_on_duty_allows_one_stale_time_for_a_first_reading() =>
        new Timeline().Go(0, Duty.Off).Go(500, Duty.On).Until(600).Expect("560 Raised NoData Unacknowledged");

    [Theory]
    [InlineData(Duty.Break, EndReason.Break)]
    [InlineData(Duty.Off, EndReason.OffDuty)]
    public void Leaving_the_post_ends_both_conditions_with_that_reason(Duty duty, EndReason reason)
    {
        var timeline = new Timeline().Read(0, CriticalPd, validFor: 60).Go(100, duty).Until(3000);
        Assert.Equal(
            [(reason, AlarmState.Returned), (reason, AlarmState.Returned)],
            timeline.RuleState.OpenAlarms.Select(alarm => (alarm.EndReason!.Value, alarm.State))
        );
        Assert.Equal(OperatorStatus.OffDuty, timeline.StatusAt(3000));
    }

    [Fact]
    public void Readings_on_a_break_raise_nothing_until_it_ends() =>
        new Timeline()
            .Go(0, Duty.Break, until: 600)
            .Read(10, CriticalPd)
            .Until(599)
            .Expect()
            .Until(700)
            .Expect("600 Raised Critical Unacknowledged");

    [Fact]
    public void A_break_ends_after_an_hour_however_often_it_is_repeated() =>
        new Timeline().Go(0, Duty.Break).Go(3000, Duty.Break).Until(4000).Expect("3660 Raised NoData Unacknowledged");

    [Fact]
    public void A_current_reading_puts_an_operator_back_on_duty_and_an_expired_one_does_not()
    {
        var timeline = new Timeline().Go(0, Duty.Off).Read(100, CriticalPd, validFor: 60, ts: 10);
        Assert.Equal(Duty.Off, timeline.RuleState.Duty);
        timeline.Read(101, CriticalPd).Expect("101 Raised Critical Unacknowledged");
    }

    [Fact]
    public void A_supervisors_sign_off_holds_until_the_shift_ends() =>
        new Timeline()
            .Go(0, Duty.Off, until: 1000)
            .Go(4, Duty.Break)
            .Go(5, Duty.Off)
            .Read(999, CriticalPd)
            .Expect()
            .Read(1000, CriticalPd)
            .Expect("1000 Raised Critical Unacknowledged");
}
