using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class SourceAndReminderTests
{
    [Fact]
    public void A_delay_goes_on_when_one_source_takes_over_from_the_other() =>
        new Timeline()
            .Read(0, Warning)
            .CheckIn(5, Warning)
            .Read(6, Fine)
            .Until(20)
            .Expect("10 Raised Warning Unacknowledged");

    [Fact]
    public void An_alarm_does_not_clear_while_another_source_has_gone_bad() =>
        new Timeline(new Policy { ClearDelaySeconds = 0 })
            .Read(0, Warning)
            .CheckIn(20, Warning)
            .Read(21, Fine)
            .Until(100)
            .Expect("10 Raised Warning Unacknowledged")
            .CheckIn(100, Fine)
            .Expect("100 Ended Warning Returned");

    [Fact]
    public void A_source_that_stops_during_its_clear_delay_has_not_recovered() =>
        new Timeline()
            .CheckIn(0, Fine)
            .Read(0, CriticalPd)
            .Read(5, Fine, validFor: 20)
            .Until(3000)
            .Expect("0 Raised Critical Unacknowledged");

    [Fact]
    public void A_source_that_stops_during_its_delay_raises_nothing() =>
        new Timeline().CheckIn(0, Fine).Read(0, Warning, validFor: 5).Until(3000).Expect();

    [Fact]
    public void An_alarm_falls_to_what_the_other_source_still_breaches() =>
        new Timeline()
            .CheckIn(0, Warning)
            .Read(20, CriticalPd)
            .Read(30, Fine)
            .Until(3000)
            .Expect(
                "10 Raised Warning Unacknowledged",
                "20 SeverityRose Critical Unacknowledged",
                "60 SeverityFell Warning Unacknowledged"
            );

    [Fact]
    public void A_critical_alarm_calls_again_after_each_acknowledgement() =>
        new Timeline()
            .Read(0, CriticalPd)
            .Acknowledge(10)
            .Acknowledge(2000)
            .Until(9000)
            .Expect(
                "0 Raised Critical Unacknowledged",
                "10 Acknowledged Critical Acknowledged",
                "910 Reminded Critical Unacknowledged",
                "2000 Acknowledged Critical Acknowledged",
                "2900 Reminded Critical Unacknowledged"
            );

    [Fact]
    public void It_does_not_once_it_has_fallen_to_a_warning() =>
        new Timeline()
            .Read(0, CriticalPd)
            .Acknowledge(10)
            .Read(20, Warning)
            .Until(9000)
            .Expect(
                "0 Raised Critical Unacknowledged",
                "10 Acknowledged Critical Acknowledged",
                "50 SeverityFell Warning Acknowledged"
            );

    [Fact]
    public void Nor_while_it_is_shelved() =>
        new Timeline()
            .Read(0, CriticalPd)
            .Acknowledge(10)
            .Shelve(20, seconds: 9000)
            .Until(9000)
            .Expect(
                "0 Raised Critical Unacknowledged",
                "10 Acknowledged Critical Acknowledged",
                "20 Shelved Critical Shelved"
            );

    [Fact]
    public void Nor_until_a_policy_asks_for_it() =>
        new Timeline(new Policy { RemindAfterSeconds = 0 })
            .Read(0, CriticalPd)
            .Acknowledge(10)
            .Adopt(9000, new Policy())
            .Expect(
                "0 Raised Critical Unacknowledged",
                "10 Acknowledged Critical Acknowledged",
                "9000 Reminded Critical Unacknowledged"
            );
}
