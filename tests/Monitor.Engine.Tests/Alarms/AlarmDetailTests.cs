using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>What an alarm says of itself. Messages, escalation and the report go by these.</summary>
public class AlarmDetailTests
{
    [Fact]
    public void It_keeps_its_peak_and_its_beginning_as_its_severity_changes()
    {
        var timeline = new Timeline().Read(0, Warning).Read(20, CriticalPd).Read(30, Warning).Until(100);
        Assert.Equal(
            [Severity.Warning, Severity.Critical, Severity.Critical],
            timeline.Events.Select(change => change.Alarm.PeakSeverity)
        );
        Assert.All(timeline.Events, change => Assert.Equal(Time(10), change.Alarm.BeganAt));
    }

    [Fact]
    public void One_that_comes_back_unacknowledged_begins_anew_and_has_waited_all_along()
    {
        var alarm = new Timeline().Read(0, CriticalPd).Read(10, Fine).Read(100, CriticalPd).Events[^1].Alarm;
        Assert.Equal(Time(100), alarm.BeganAt);
        Assert.Equal(Time(0), alarm.WaitingSince);
    }

    [Theory]
    [InlineData(false, 10)]
    [InlineData(true, 30)]
    public void Getting_worse_starts_the_wait_again_only_after_an_acknowledgement(bool isAcknowledged, int waitsSince)
    {
        var timeline = new Timeline().Read(0, Warning);
        if (isAcknowledged)
        {
            timeline.Acknowledge(20, seen: Severity.Warning);
        }

        Assert.Equal(Time(waitsSince), timeline.Read(30, CriticalPd).Events[^1].Alarm.WaitingSince);
    }

    [Fact]
    public void Its_causes_are_those_of_the_limits_that_it_now_breaches()
    {
        var timeline = new Timeline().Read(0, CriticalBoth).Read(10, Warning).Until(100);
        Assert.Equal(
            [Causes.Pt | Causes.Pd | Causes.Kr, Causes.Pd],
            timeline.Events.Select(change => change.Alarm.Causes)
        );
    }

    [Fact]
    public void A_source_that_only_warns_gives_its_cause()
    {
        var raised = Assert.Single(new Timeline().Read(0, Warning).Until(100).Events);
        Assert.Equal(Causes.Pd, raised.Alarm.Causes);
    }

    [Fact]
    public void It_keeps_its_causes_when_it_falls_while_all_is_clearing()
    {
        var timeline = new Timeline().Read(0, CriticalPd).Read(10, Warning).Read(20, Fine).Until(45);
        Assert.Equal(AlarmChange.SeverityFell, timeline.Events[^1].Change);
        Assert.Equal(Causes.Pd, timeline.Events[^1].Alarm.Causes);
    }

    [Fact]
    public void A_silence_after_a_late_arrival_no_longer_says_not_arrived()
    {
        var duty = RosteredDuty.Of(Start, Time(9000), TimeSpan.Zero);
        var timeline = new Timeline(duty: Duty.Off)
            .At(0, new AlarmRuleInput.Rostered(duty))
            .Read(700, Fine, validFor: 60)
            .Until(800);
        Assert.Equal(Causes.NotArrived, timeline.Events[0].Alarm.Causes);
        Assert.Equal(Causes.None, timeline.Events[^1].Alarm.Causes);
    }
}
