namespace OperatorMonitor.Engine.Tests.Analysis;

public class ResponseTests
{
    [Theory]
    [InlineData("intermediate", true, 0.01, new[] { 0.062, 0.274, 0.519, 0.816, 0.935 })]
    [InlineData("experienced", true, 0.003, new[] { 0.512, 0.809, 0.915, 0.968, 0.976 })]
    [InlineData("shortcuts", false, 0.006, new[] { 0.410, 0.604, 0.701, 0.853, 0.985 })]
    public void The_papers_tables(string preset, bool withReturn, double tolerance, double[] printed) =>
        Assert.All((double[])[20, 40, 60, 100, 200], (seconds, index) => Assert.Equal(
                printed[index],
                new ResponseAssessment
                {
                    Preset = preset,
                    WithReturn = withReturn,
                    Seconds = seconds,
                }
                    .Solve()
                    .Acted,
                tolerance
            ));

    [Fact]
    public void The_beginner_whose_table_the_paper_misprints()
    {
        var beginner = new ResponseAssessment { Preset = "beginner", WithReturn = true };
        Assert.Equal(
            (0.139, 0.650, 175),
            (
                Math.Round(beginner.StatesAt(100)[8], 3),
                Math.Round(beginner.StatesAt(200)[8], 3),
                Math.Round(beginner.Solve().MeanSeconds, 9)
            )
        );
    }

    [Fact]
    public void Repeated_and_far_apart_rates_are_solved_exactly()
    {
        Assert.Equal(1 - (Math.Exp(-6) * (1 + 6 + 18)), Chain((1, 2, 10), (2, 3, 10), (3, 9, 10)).Solve().Acted, 1e-13);
        var stiff = Chain((1, 2, 0.001), (2, 9, 1e6)).Solve();
        Assert.Equal(1, stiff.Percentile95Seconds / (1e6 * Math.Log(20)), 1e-6);
    }

    [Fact]
    public void Simulating_the_chain_agrees() =>
        Assert.All(
            ResponseAssessment
                .Presets.Select(preset => new ResponseAssessment { Preset = preset })
                .Append(Chain((1, 2, 5), (2, 1, 8), (2, 5, 20), (5, 2, 30), (5, 9, 10))),
            chain =>
            {
                var (random, moves, exact) = (new Random(1), chain.Moves.ToLookup(move => move.From), chain.Solve());
                var runs = Enumerable
                    .Range(0, 40_000)
                    .Select(_ =>
                    {
                        var (state, time, atDeadline) = (1, 0.0, 9);
                        while (state != 9)
                        {
                            var (next, wait) = moves[state]
                                .Select(move => (move.To, Wait: -move.Seconds * Math.Log(1 - random.NextDouble())))
                                .MinBy(race => race.Wait);
                            atDeadline = time <= chain.Seconds && time + wait > chain.Seconds ? state : atDeadline;
                            (state, time) = (next, time + wait);
                        }

                        return (Time: time, State: atDeadline);
                    })
                    .ToList();
                Assert.Equal(1, exact.States.Sum(), 1e-9);
                Assert.All(exact.States, (probability, index) =>
                    Assert.Equal(probability, runs.Average(run => run.State == index + 1 ? 1 : 0), 0.01)
                );
                Assert.Equal(1, runs.Average(run => run.Time) / exact.MeanSeconds, 0.02);
                Assert.Equal(0.95, runs.Average(run => run.Time <= exact.Percentile95Seconds ? 1 : 0), 0.005);
            }
        );

    [Fact]
    public void Slowing_is_the_same_as_stretching_every_time() =>
        Assert.Equal(
            Chain((1, 2, 7.5), (2, 9, 30)).Solve().Acted,
            new ResponseAssessment { Preset = "experienced" }.ActedWhenSlowed(1.5),
            1e-12
        );

    [Fact]
    public void A_dead_end_is_refused() =>
        Assert.Contains("from state 4", Assert.Single(Chain((1, 9, 5), (1, 4, 5)).Validate()).Message);

    private static ResponseAssessment Chain(params (int From, int To, double Seconds)[] moves) =>
        new()
        {
            Transitions =
            [
                .. moves.Select(move => new ResponseTransition
                {
                    From = move.From,
                    To = move.To,
                    Seconds = move.Seconds,
                }),
            ],
        };
}
