using static System.FormattableString;

namespace OperatorMonitor.Engine.Tests.Analysis;

public class HeartTests
{
    private static readonly ErrorRates Rates = new()
    {
        ReferenceHours = 4,
        Low = 0.06,
        High = 0.08,
    };

    [Fact]
    public void The_tables_are_the_reference_ones()
    {
        static IEnumerable<string> Rows(string name) =>
            File.ReadLines($"Reference/{name}.csv").Skip(1).Select(line => line.Replace("\"", ""));
        Assert.Equal(
            Rows("heart-tasks"),
            HeartTables.Tasks.Select(task =>
                Invariant(
                    $"{task.Type},{task.Description},{(decimal)task.Nominal},{(decimal)task.Low},{(decimal)task.High}"
                )
            )
        );
        Assert.Equal(
            Rows("heart-conditions"),
            HeartTables.Conditions.Select(type =>
                Invariant($"{type.Number},{type.Description},{type.Weight},{type.Note}")
            )
        );
    }

    [Fact]
    public void The_classic_example_and_what_to_remedy_first()
    {
        var result = One("f", (15, 0.4), (9, 1), (12, 0.8), (18, 0.8), (31, 0.6)).Solve();
        Assert.Equal(0.27143, result.Hep, 5e-6);
        Assert.Equal([9, 12, 18, 15, 31], result.Contributions.Select(part => part.Condition));
        Assert.Equal(result.Hep / 6, result.Contributions[0].HepWithout, 1e-12);
    }

    [Fact]
    public void The_valve_change()
    {
        var valve = WorkedExamples.Heart();
        var result = valve.Solve();
        Assert.Equal([0.68016, 0.00022, 0.00022, 0.00022, 0.00022], result.Steps.Select(hep => Math.Round(hep, 9)));
        Assert.Equal(0.68104, result.Hep, 1e-9);
        Assert.Equal(1 - (0.31984 * Math.Pow(0.99978, 4)), result.HepIndependent, 1e-9);

        valve.Steps.RemoveRange(1, 4);
        Assert.Equal((0.34427, 0.38679), Rounded(valve.BandAt(2)));
        Assert.Equal(0.3, valve.BandAt(valve.Solve().LongestHours!.Value).High, 1e-8);
    }

    [Fact]
    public void The_bounds_over_time()
    {
        Assert.Equal((0.41790, 0.46265), Rounded(HeartAssessment.Bounds(0.26, Rates, 8)));
        Assert.Equal((0.13160, 0.14786), Rounded(HeartAssessment.Bounds(0.26, Rates, 2)));
        Assert.Equal((0.26, 0.26), Rounded(HeartAssessment.Bounds(0.26, Rates, 4)));

        static double LeastRate(double hours) =>
            Math.Log(
                (1 - HeartAssessment.Bounds(0.26, Rates, hours).Low)
                    / (1 - HeartAssessment.Bounds(0.26, Rates, hours + 1e-5).Low)
            ) / 1e-5;
        Assert.Equal((0.06, 0.08), Rounded((LeastRate(0.9446), LeastRate(0.9448))));
    }

    [Fact]
    public void The_cap_is_reported_and_a_weight_can_be_overridden()
    {
        Assert.True(One("A", (1, 1)).Solve() is { Hep: 1, Capped: true });
        var overridden = One("E", (14, 1));
        overridden.Steps[0].Conditions[0].Weight = 4;
        Assert.True(overridden.Solve() is { Hep: 0.08, Capped: false });
    }

    [Fact]
    public void Inconsistent_bounds_are_refused_with_a_range_that_fits()
    {
        var heart = One("B");
        heart.Steps[0].Rates = new()
        {
            ReferenceHours = 4,
            Low = 0.09,
            High = 0.07,
        };
        Assert.Equal(
            ["from 0 to 0.07527 an hour.", "at least 0.07528 an hour."],
            heart.Validate().Select(problem => problem.Message.Split("must be ")[1])
        );
        heart.Steps[0].Rates = new()
        {
            ReferenceHours = 4,
            Low = 0.07527,
            High = 0.07528,
        };
        Assert.Empty(heart.Validate());
    }

    private static (double, double) Rounded((double Low, double High) band) =>
        (Math.Round(band.Low, 5), Math.Round(band.High, 5));

    private static HeartAssessment One(string task, params (int Number, double Strength)[] conditions) =>
        new()
        {
            Steps =
            [
                new()
                {
                    Task = task,
                    Conditions =
                    [
                        .. conditions.Select(condition => new HeartCondition
                        {
                            Number = condition.Number,
                            Strength = condition.Strength,
                        }),
                    ],
                },
            ],
        };
}
