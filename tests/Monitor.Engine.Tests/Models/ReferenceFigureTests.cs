using System.Globalization;

namespace OperatorMonitor.Engine.Tests.Models;

public class ReferenceFigureTests
{
    private static readonly PerformanceModel Radio = new(BuiltInModels.RadioMonitoring);
    private static readonly double[] Table8HeadedPt =
    [
        1.00,
        0.99,
        0.99,
        0.99,
        0.94,
        0.81,
        0.58,
        0.28,
        0.05,
        0.01,
        0.00,
    ];
    private static readonly double[] Table8HeadedPd =
    [
        1.00,
        0.99,
        0.99,
        0.99,
        0.97,
        0.85,
        0.50,
        0.13,
        0.02,
        0.01,
        0.00,
    ];

    [Fact]
    public void Both_models_give_the_reference_values()
    {
        var rows = File.ReadAllLines("Reference/pt-pd.csv").Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(42, rows.Count);
        foreach (var row in rows)
        {
            var figures = row[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToList();
            var (pt, pd) = new PerformanceModel(BuiltInModels.All.Single(model => model.Id == row[0])).Evaluate(
                figures[0]
            );
            Assert.Equal(figures[1], pt, 1e-9);
            Assert.Equal(figures[2], pd, 1e-9);
        }
    }

    [Fact]
    public void The_published_model_gives_table_8_with_its_columns_swapped()
    {
        var model = new PerformanceModel(BuiltInModels.RadioMonitoringPublished);
        var ours = Enumerable.Range(0, 11).Select(step => model.Evaluate(step / 10.0)).ToList();
        Assert.All(ours, (value, step) => Assert.Equal(Table8HeadedPd[step], value.Pt, 0.016));
        Assert.All(ours, (value, step) => Assert.Equal(Table8HeadedPt[step], value.Pd, 0.011));
        Assert.InRange(ours.Select((value, step) => Math.Abs(value.Pt - Table8HeadedPt[step])).Max(), 0.14, 0.15);
    }

    [Theory]
    [InlineData(0, 2, 26.2, 53, 31.8, 65)]
    [InlineData(3, 6, 20, 60, 32, 76)]
    [InlineData(0, 6, 53.3, 127.2, 73.6, 161.6)]
    [InlineData(0, 20, 868.09, 1882.99, 1142.19, 2234.8)]
    public void Parts_of_the_flow_reduce_as_in_the_paper(
        int from,
        int to,
        double min,
        double allowed,
        double mean,
        double max
    ) => AssertTimes(new Times(min, mean, allowed, max), [.. Radio.Activity.Flow.Take(from..to)]);

    [Fact]
    public void Operations_18_to_22_reduce_as_in_the_paper() =>
        AssertTimes(new Times(81, 103.5, 174, 237), ((OptionalStep)Radio.Activity.Flow[12]).Branch.Steps);

    [Fact]
    public void Limits_are_crossed_at_the_known_kr()
    {
        Assert.Equal(0.3512, Radio.KrAtPd(0.95)!.Value, 5e-5);
        Assert.Equal(0.4462, Radio.KrAtPd(0.80)!.Value, 5e-5);
        Assert.Equal(0.5405, Radio.KrAtPt(0.95)!.Value, 5e-5);
        Assert.Equal(0.6076, Radio.KrAtPt(0.80)!.Value, 5e-5);
    }

    [Fact]
    public void Pt_rises_first_and_its_crossing_is_on_the_falling_side()
    {
        Assert.True(Radio.Evaluate(0.2).Pt > Radio.Fresh.Pt);
        Assert.InRange(Radio.KrAtPt(Radio.Fresh.Pt)!.Value, 0.4, 0.45);
        Assert.Equal(0, Radio.KrAtPt(0.999));
        Assert.Null(Radio.KrAtPt(0));
    }

    [Theory]
    [InlineData(-0.001)]
    [InlineData(1.001)]
    [InlineData(double.NaN)]
    public void A_kr_out_of_range_is_never_clamped(double kr) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Radio.Evaluate(kr));

    [Fact]
    public void Evaluating_allocates_nothing()
    {
        Sweep();
        var before = GC.GetAllocatedBytesForCurrentThread();
        var sum = Sweep();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.InRange(sum, 1, 2002);

        static double Sweep()
        {
            var sum = 0.0;
            for (var step = 0; step <= 1000; step++)
            {
                sum += Radio.Evaluate(step / 1000.0).Pt + Radio.Evaluate(step / 1000.0).Pd;
            }

            return sum;
        }
    }

    private static void AssertTimes(Times expected, IReadOnlyList<FlowStep> flow)
    {
        var actual = new PerformanceModel(Radio.Activity with { Flow = flow }).Totals;
        Assert.Equal(expected.Min, actual.Min, 1e-9);
        Assert.Equal(expected.Mean, actual.Mean, 1e-9);
        Assert.Equal(expected.Allowed, actual.Allowed, 1e-9);
        Assert.Equal(expected.Max, actual.Max, 1e-9);
    }
}
