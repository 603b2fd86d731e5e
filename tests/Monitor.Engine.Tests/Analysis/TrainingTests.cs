namespace OperatorMonitor.Engine.Tests.Analysis;

public class TrainingTests
{
    [Theory]
    [InlineData(60, 0.99, 10.33)]
    [InlineData(70, 0.99, 4.42)]
    [InlineData(80, 0.99, 2.31)]
    [InlineData(90, 0.99, 1.09)]
    [InlineData(60, 0.999, 16.03)]
    [InlineData(70, 0.999, 7.15)]
    [InlineData(80, 0.999, 3.98)]
    [InlineData(90, 0.999, 2.14)]
    [InlineData(90, 0.996, 1.51)]
    [InlineData(90, 0.9996, 2.56)]
    [InlineData(95, 0.9, 0)]
    public void Cycles_from_the_readiness_are_planned_on_their_ceiling(int correct, double target, double cycles)
    {
        var result = new TrainingAssessment
        {
            Exams = [new() { Correct = correct, Of = 100 }],
            Target = target,
        }.Solve();
        Assert.Equal((cycles, (int)Math.Ceiling(cycles)), (Math.Round(result.CyclesExact!.Value, 2), result.Cycles));
        Assert.True(result.ReadinessAfter(result.Cycles!.Value) >= target);
    }

    [Theory]
    [InlineData(600, 0.730380, 12.86)]
    [InlineData(700, 0.860015, 6.61)]
    [InlineData(775, 0.960866, 3.32)]
    public void With_a_confidence_the_plan_starts_from_the_lower_limit(int correct, double limit, double cycles)
    {
        var result = new TrainingAssessment
        {
            Exams = [new() { Correct = correct, Of = 800 }],
            Target = 0.999999,
            Confidence = 0.9,
        }.Solve();
        Assert.Equal(limit, result.LowerLimit, 1e-6);
        Assert.Equal(cycles, result.CyclesExact!.Value, 0.005);
    }

    [Fact]
    public void A_faultless_exam_uses_wilsons_limit_and_says_so()
    {
        var result = new TrainingAssessment { Exams = [new() { Correct = 20, Of = 20 }] }.Solve();
        Assert.Equal(20 / (20 + (1.281552 * 1.281552)), result.LowerLimit, 1e-6);
        Assert.Equal(1, result.Cycles);
        Assert.Contains("Wilson", result.Notes[0]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void At_one_half_or_less_no_growth_is_predicted(int correct)
    {
        var result = new TrainingAssessment { Exams = [new() { Correct = correct, Of = 100 }] }.Solve();
        Assert.Null(result.Cycles);
        Assert.Contains("no growth", result.Notes[^1]);
    }

    [Fact]
    public void Several_exams_grow_by_the_mean_of_their_logits() =>
        Assert.Equal(
            Math.Log(99.0 / 9) / (Math.Log(1.5 * 9) / 2),
            new TrainingAssessment { Exams = [new() { Correct = 60, Of = 100 }, new() { Correct = 90, Of = 100 }] }
                .Solve()
                .CyclesExact!.Value,
            1e-9
        );

    [Theory]
    [InlineData(0.1, 90, 0.19, 1.09)]
    [InlineData(0.01, 95, 0.0595, 1.35)]
    [InlineData(0.04, 90, 0.136, 1.51)]
    public void Personnel_risk_adds_to_what_the_tests_let_escape(
        double byTests,
        int correct,
        double total,
        double cycles
    )
    {
        var rate = -Math.Log(byTests) / 10;
        var escape = new TrainingAssessment
        {
            Exams = [new() { Correct = correct, Of = 100 }],
            Tests = [new() { Rate = rate, Duration = 4 }, new() { Rate = 2 * rate, Duration = 3 }],
        }
            .Solve()
            .Escape!;
        Assert.Equal(
            (byTests, total, cycles),
            (Math.Round(escape.ByTests, 9), Math.Round(escape.Total, 9), Math.Round(escape.CyclesExact!.Value, 2))
        );
    }
}
