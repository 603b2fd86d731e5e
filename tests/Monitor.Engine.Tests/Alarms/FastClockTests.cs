using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>At second 100 a reading arrives that is stamped 130. Others follow it with earlier times.</summary>
public class FastClockTests
{
    private static readonly Reading Ahead = new(Time(130), Warning, Time(900)) { ArrivedAt = Time(100) };

    [Theory]
    [InlineData(101, CriticalPd, true)]
    [InlineData(101, Warning, false)]
    [InlineData(101, Fine, false)]
    [InlineData(40, CriticalPd, true)]
    [InlineData(39, CriticalPd, false)]
    [InlineData(130, CriticalPd, false)]
    public void Only_a_worse_reading_that_may_be_newer_counts(int ts, double kr, bool counts) =>
        Assert.Equal(counts, Counts(ts, kr, Ahead));

    [Theory]
    [InlineData(101, true)]
    [InlineData(100, false)]
    public void If_the_server_gave_that_time_any_reading_since_its_arrival_counts(int ts, bool counts) =>
        Assert.Equal(counts, Counts(ts, Fine, Ahead with { HasOwnTime = false }));

    [Fact]
    public void Behind_a_reading_that_was_on_time_nothing_older_counts() =>
        Assert.False(Counts(99, CriticalPd, Ahead with { Ts = Time(100) }));

    [Theory]
    [InlineData(161, false)]
    [InlineData(162, true)]
    public void Any_reading_counts_once_the_latest_is_over_a_minute_ahead(int latestTs, bool counts) =>
        Assert.Equal(counts, Counts(101, Fine, Ahead with { Ts = Time(latestTs) }));

    [Fact]
    public void The_rule_notes_when_a_reading_arrived() =>
        new Timeline()
            .Read(100, Fine, ts: 130)
            .Read(101, CriticalPd)
            .Expect(
                "60 Raised NoData Unacknowledged",
                "100 Ended NoData Returned",
                "101 Raised Critical Unacknowledged"
            );

    private static bool Counts(int ts, double kr, Reading latest)
    {
        var state = new AlarmRuleState(Duty.On, Start) { Agent = new SourceState { Latest = latest } };
        return AlarmRule.IsLive(state, new Reading(Time(ts), kr, Time(900)), now: Time(101));
    }
}
