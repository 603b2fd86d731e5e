using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Engine.Forecasting;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Forecasts;

/// <summary>What is expected through one duty.</summary>
/// <param name="Points">One for each quarter of an hour, and one at the end.</param>
/// <param name="Post">What the points are judged by.</param>
internal sealed record DutyForecast(WorkPeriod Duty, IReadOnlyList<ForecastPoint> Points, ModelAndPolicy Post)
{
    public static readonly TimeSpan Step = TimeSpan.FromMinutes(15);

    public ForecastPoint Peak { get; } = Points.MaxBy(point => point.Kss)!;

    public OperatorStatus PeakStatus => StatusAt(Peak);

    public static DutyForecast Of(
        Func<DateTime, Alertness> alertnessAt,
        WorkPeriod duty,
        CheckInMapping mapping,
        ModelAndPolicy post
    )
    {
        var points = TimesIn(duty).Select(time => ForecastPoint.Of(time, alertnessAt(time), mapping, post.Model));
        return new DutyForecast(duty, [.. points], post);
    }

    /// <summary>Its start, the quarters of the clock within it, and its end.</summary>
    public static IEnumerable<DateTime> TimesIn(WorkPeriod period)
    {
        yield return period.Start;
        var lastQuarter = period.Start.AddTicks(-(period.Start.Ticks % Step.Ticks));
        for (var time = lastQuarter + Step; time < period.End; time += Step)
        {
            yield return time;
        }

        yield return period.End;
    }

    public OperatorStatus StatusAt(ForecastPoint point) => point.StatusUnder(Post.Policy);

    /// <summary>How long a limit is expected to be missed.</summary>
    public TimeSpan TimePastLimit()
    {
        var steps = Points.Zip(Points.Skip(1)).Where(step => StatusAt(step.First) != OperatorStatus.Normal);
        return TimeSpan.FromTicks(steps.Sum(step => (step.Second.At - step.First.At).Ticks));
    }
}
