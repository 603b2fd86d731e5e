using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.History;
using OperatorMonitor.Core.Features.Interventions;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Charts;

/// <summary>The charts of one operator's course, and of the model that judges it.</summary>
internal static class OperatorCharts
{
    public static ChartSpec Kr(ChartSeries course, ModelAndPolicy terms, IEnumerable<InterventionView> interventions) =>
        OverTime(course, "kr", "Degradation (K_R)", point => point.Kr) with
        {
            Marks =
            [
                .. LimitLines(terms.KrAt(terms.Policy.Warning), terms.KrAt(terms.Policy.Critical)),
                .. AlarmMarks(course, labelled: true),
                .. interventions.Select(done => new ChartMark(
                    ChartSpec.X(done.At),
                    null,
                    "accent",
                    done.KrAfter is null || done.KrBefore is null
                        ? "✚"
                        : $"✚ {Figures.Kr(done.KrBefore)} → {Figures.Kr(done.KrAfter)}"
                )),
            ],
        };

    public static ChartSpec Pt(ChartSeries course, Policy policy) =>
        OverTime(course, "percent", "On time (Pt)", point => point.Performance?.Pt) with
        {
            Marks = [.. LimitLines(policy.Warning.Pt, policy.Critical.Pt), .. AlarmMarks(course, labelled: false)],
        };

    public static ChartSpec Pd(ChartSeries course, Policy policy) =>
        OverTime(course, "percent", "Error-free (Pd)", point => point.Performance?.Pd) with
        {
            Marks = [.. LimitLines(policy.Warning.Pd, policy.Critical.Pd), .. AlarmMarks(course, labelled: false)],
        };

    /// <summary>Pt and Pd against K_R, with where each level begins and, if given, where an operator now is.</summary>
    public static ChartSpec Curve(ModelAndPolicy terms, double? kr)
    {
        List<ChartMark> marks =
        [
            .. LimitLines(terms.KrAt(terms.Policy.Warning), terms.KrAt(terms.Policy.Critical))
                .Select(line => new ChartMark(line.Y, null, line.Tone)),
        ];
        if (kr is { } now && terms.Model.Evaluate(now) is var (pt, pd))
        {
            marks.AddRange([new ChartMark(now, pt, "accent"), new ChartMark(now, pd, "accent")]);
        }

        return AgainstKr([
            Line("On time (Pt)", terms.Model, at => at.Pt, dashed: true),
            Line("Error-free (Pd)", terms.Model, at => at.Pd),
        ]) with
        {
            Marks = marks,
        };
    }

    public static ChartSpec Comparison(PerformanceModel before, PerformanceModel after) =>
        AgainstKr([
            Line("Pt now", after, at => at.Pt),
            Line("Pd now", after, at => at.Pd),
            Line("Pt then", before, at => at.Pt, dashed: true),
            Line("Pd then", before, at => at.Pd, dashed: true),
        ]);

    private static ChartSpec AgainstKr(ChartLine[] lines) =>
        new("number", 0, 1, "percent", 0, 1, lines) { XTitle = "Degradation (K_R)" };

    private static ChartLine Line(
        string name,
        PerformanceModel model,
        Func<Performance, double> value,
        bool dashed = false
    ) =>
        new(
            name,
            [
                .. Enumerable
                    .Range(0, 101)
                    .Select(step => new double?[] { step / 100.0, value(model.Evaluate(step / 100.0)) }),
            ],
            dashed
        );

    private static ChartSpec OverTime(ChartSeries course, string kind, string name, Func<ChartPoint, double?> value)
    {
        // Each line runs on to the first point of the other, so that the two join up.
        ChartLine Part(string title, bool late) =>
            new(
                title,
                [
                    .. course.Points.Select(
                        (point, index) =>
                            new[]
                            {
                                ChartSpec.X(point.At),
                                point.Late == late
                                || (
                                    index > 0
                                    && course.Points[index - 1] is { Kr: not null } before
                                    && before.Late == late
                                )
                                    ? value(point)
                                    : null,
                            }
                    ),
                ],
                Dashed: late
            );

        ChartLine[] lines = course.Points.Any(point => point.Late)
            ? [Part(name, late: false), Part("Delivered late", late: true)]
            : [Part(name, late: false)];
        return new ChartSpec("time", ChartSpec.X(course.From), ChartSpec.X(course.To), kind, 0, 1, lines)
        {
            Steps = true,
        };
    }

    private static IEnumerable<ChartMark> LimitLines(double? warning, double? critical) =>
        new[] { new ChartMark(null, warning, "warning"), new ChartMark(null, critical, "critical") }.Where(line =>
            line.Y > 0
        );

    private static IEnumerable<ChartMark> AlarmMarks(ChartSeries course, bool labelled) =>
        from change in course.Events
        where change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain or AlarmChange.SeverityRose
        let status = Words.StatusOf(change.Kind, change.Severity)
        select new ChartMark(
            ChartSpec.X(change.At),
            null,
            StatusCss.Of(status),
            !labelled
                ? ""
                : status switch
                {
                    OperatorStatus.Critical => "◆",
                    OperatorStatus.Warning => "▲",
                    _ => "■",
                }
        );
}
