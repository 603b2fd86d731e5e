using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Web.Charts;

namespace OperatorMonitor.Web.Analyses;

internal static class AnalysisCharts
{
    public static ChartSpec HepBand(HeartAssessment heart, double? longestHours)
    {
        var end = RoundUp(Math.Max(10, Math.Max(heart.Hours ?? 0, longestHours * 1.2 ?? 0)));
        var top = Math.Min(1, RoundUp(Math.Max(heart.BandAt(end).High, heart.AdmissibleHep ?? 0), 4));
        return new ChartSpec(
            "number",
            0,
            end,
            "number",
            0,
            top,
            [
                Line("Upper edge: plan on this", end, hours => heart.BandAt(hours).High),
                Line("Lower edge", end, hours => heart.BandAt(hours).Low) with
                {
                    Dashed = true,
                },
            ]
        )
        {
            XTitle = "Hours on task",
            Marks = heart.AdmissibleHep is { } limit ? [new ChartMark(null, limit, "warning")] : [],
        };
    }

    public static ChartSpec States(ResponseAssessment chain, ResponseResult result)
    {
        var end = RoundUp(Math.Max(result.Percentile95Seconds, chain.Seconds) * 1.1);
        var course = Enumerable
            .Range(0, 101)
            .Select(step => (At: end * step / 100, States: chain.StatesAt(end * step / 100)))
            .ToList();
        var lines = chain
            .Reachable(1)
            .OrderBy(state => state % 9)
            .Select(
                (state, index) =>
                    new ChartLine(
                        $"{state} {ResponseAssessment.StateNames[state - 1]}",
                        [.. course.Select(point => new double?[] { point.At, point.States[state - 1] })],
                        Dashed: index >= 5
                    )
            );
        return new ChartSpec("number", 0, end, "percent", 0, 1, [.. lines])
        {
            XTitle = "Seconds",
            Marks = [new ChartMark(chain.Seconds, null, "warning")],
        };
    }

    public static ChartSpec Growth(TrainingAssessment training, TrainingResult result)
    {
        var end = RoundUp(Math.Clamp((result.CyclesExact ?? 0) * 1.2, 5, 1000));
        return new ChartSpec(
            "number",
            0,
            end,
            "percent",
            Math.Min(0.8, Math.Floor(Math.Min(result.PlannedFrom, training.Target) * 5) / 5),
            1,
            [Line("Readiness", end, result.ReadinessAfter)]
        )
        {
            XTitle = "Further training cycles",
            Marks = [new ChartMark(null, training.Target, "warning")],
        };
    }

    private static ChartLine Line(string name, double end, Func<double, double> value) =>
        new(
            name,
            [.. Enumerable.Range(0, 101).Select(step => new double?[] { end * step / 100, value(end * step / 100) })]
        );

    /// <summary>To an end that the axis's ticks divide into round figures.</summary>
    private static double RoundUp(double value, int ticks = 5)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(value, 1e-9) / ticks)));
        return ((double[])[1, 2, 2.5, 4, 5, 10])
            .Select(step => step * unit * ticks)
            .First(end => end >= value * (1 - 1e-9));
    }
}
