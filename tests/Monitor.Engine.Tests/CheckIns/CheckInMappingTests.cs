using OperatorMonitor.Engine.CheckIns;

namespace OperatorMonitor.Engine.Tests.CheckIns;

public class CheckInMappingTests
{
    private static readonly CheckInMapping Mapping = new();

    [Theory]
    [InlineData(250, 250, 0.15)]
    [InlineData(500, 500, 0.15)]
    [InlineData(400, 320, 0.65)]
    [InlineData(900, 250, 1)]
    [InlineData(200, 400, 0.05)]
    public void Only_the_change_against_their_own_baseline_counts(double nowMs, double restedMs, double kr) =>
        Assert.Equal(kr, Mapping.ToKr(1, Steady(nowMs), Steady(restedMs).Speed));

    [Fact]
    public void The_worse_of_rating_and_test_counts_and_without_a_baseline_the_rating_alone()
    {
        Assert.Equal(0.62, Mapping.ToKr(9, Steady(250), 4));
        Assert.Equal(0.12, Mapping.ToKr(3, Steady(600), null));
    }

    [Fact]
    public void Lapses_begin_at_355_ms_and_false_starts_end_at_100()
    {
        var test = new ReactionTest([99.9, 100, 354.9, 355], 2);
        Assert.Equal((1, 3), (test.Lapses, test.FalseStarts));
    }

    [Fact]
    public void Pressing_blindly_at_any_pace_or_not_at_all_never_gives_a_good_result_or_a_baseline()
    {
        var random = new Random(6);
        for (var run = 0; run < 2000; run++)
        {
            var (pace, jitter) = (50 * Math.Pow(1200, random.NextDouble()), random.NextDouble());
            var (reactions, early) = (new List<double>(), 0);
            for (var time = 0.0; time < 180_000; )
            {
                var (stimulus, press) = (
                    1000 + (3000 * random.NextDouble()),
                    pace * (1 + (jitter * ((2 * random.NextDouble()) - 1)))
                );
                early += press < stimulus ? 1 : 0;
                reactions.AddRange(press < stimulus ? [] : [press - stimulus]);
                time += press;
            }

            var test = new ReactionTest(reactions, early);
            Assert.False(CheckInMapping.IsRested(1, test));
            Assert.InRange(Mapping.ToKr(1, test, 3), 0.6, 1);
            Assert.InRange(Mapping.ToKr(1, test, null), 0.6, 1);
        }
    }

    private static ReactionTest Steady(double ms) => new([.. Enumerable.Repeat(ms, 55)], 0);
}
