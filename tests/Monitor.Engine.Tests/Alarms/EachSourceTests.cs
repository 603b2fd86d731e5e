using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class EachSourceTests
{
    public static TheoryData<ReadingSource> Sources =>
        [ReadingSource.Agent, ReadingSource.Camera, ReadingSource.CheckIn];

    public static TheoryData<ReadingSource, ReadingSource> Pairs =>
        new()
        {
            { ReadingSource.Agent, ReadingSource.Camera },
            { ReadingSource.Camera, ReadingSource.Agent },
            { ReadingSource.Agent, ReadingSource.CheckIn },
            { ReadingSource.CheckIn, ReadingSource.Agent },
            { ReadingSource.Camera, ReadingSource.CheckIn },
            { ReadingSource.CheckIn, ReadingSource.Camera },
        };

    [Theory]
    [MemberData(nameof(Sources))]
    public void Any_source_takes_the_status_from_normal_to_critical_and_a_break_clears_it(ReadingSource source)
    {
        var timeline = new Timeline().From(source, 0, Warning);
        AssertStatus(timeline, 9, OperatorStatus.Normal, breached: null);
        AssertStatus(timeline, 10, OperatorStatus.Warning, Severity.Warning);
        timeline.From(source, 20, CriticalPd);
        AssertStatus(timeline, 20, OperatorStatus.Critical, Severity.Critical);
        timeline.Go(30, Duty.Break);
        AssertStatus(timeline, 30, OperatorStatus.OffDuty, breached: null);

        void AssertStatus(Timeline timeline, int second, OperatorStatus status, Severity? breached)
        {
            var state = timeline.Until(second).RuleState;
            Assert.Equal(status, state.StatusAt(Time(second), new Policy()));
            Assert.Equal(breached, state.Of(source).Breached);
        }
    }

    [Theory]
    [MemberData(nameof(Pairs))]
    public void The_worse_source_counts_and_the_better_cannot_clear_its_alarm(ReadingSource worse, ReadingSource better)
    {
        var timeline = new Timeline()
            .From(worse, 0, CriticalPd)
            .From(better, 5, Fine)
            .Until(500)
            .Expect("0 Raised Critical Unacknowledged");
        Assert.Equal(CriticalPd, timeline.RuleState.CurrentAt(Time(500))?.Kr);
    }

    [Theory]
    [MemberData(nameof(Pairs))]
    public void Silence_begins_when_the_last_source_has_run_out(ReadingSource shorter, ReadingSource longer) =>
        new Timeline(new Policy { CameraGraceSeconds = 0 })
            .From(longer, 0, Fine, validFor: 200)
            .From(shorter, 0, Fine, validFor: 100)
            .Until(500)
            .Expect("200 Raised NoData Unacknowledged");

    [Theory]
    [MemberData(nameof(Pairs))]
    public void An_alarm_has_the_causes_of_all_sources_that_breach(ReadingSource first, ReadingSource second)
    {
        var timeline = new Timeline()
            .From(first, 0, CriticalPd)
            .From(second, 5, CriticalBoth)
            .Expect("0 Raised Critical Unacknowledged", "5 CausesGrew Critical Unacknowledged");
        Assert.Equal(
            [Causes.Pd, Causes.Pt | Causes.Pd | Causes.Kr],
            timeline.Events.Select(change => change.Alarm.Causes)
        );
    }

    [Theory]
    [InlineData(Fine, 70, 2)]
    [InlineData(Fine, 71, 1)]
    [InlineData(InDeadband, 70, 1)]
    public void A_run_of_one_value_ends_with_another_value_or_a_gap(double nextKr, int nextAt, int length)
    {
        var timeline = new Timeline().Read(10, Fine, validFor: 60).Read(nextAt, nextKr);
        Assert.Equal(length, timeline.RuleState.Agent.SameValue.Count);
    }

    [Fact]
    public void One_source_that_runs_out_does_not_stop_the_delay_of_another() =>
        new Timeline()
            .Read(0, Fine, validFor: 5)
            .CheckIn(0, Warning)
            .Until(20)
            .Expect("10 Raised Warning Unacknowledged");

    [Fact]
    public void A_reading_is_no_longer_current_at_the_moment_it_runs_out()
    {
        var state = new Timeline().Read(0, Fine, validFor: 60).RuleState;
        Assert.Equal(OperatorStatus.NoData, state.StatusAt(Time(60), new Policy()));
    }
}
