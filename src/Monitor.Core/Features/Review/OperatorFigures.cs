using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>One operator's line in a report.</summary>
internal static class OperatorFigures
{
    /// <summary>Null for someone who was away throughout, and to whom nothing happened.</summary>
    public static OperatorReport? Of(
        OperatorJournal journal,
        ReadingReader readings,
        DateTime from,
        DateTime to,
        int interventions
    )
    {
        var spans = StatusSpans.Of(journal, readings, from, to);
        var alarms = journal.Events.Count(change => change.At >= from && IsRaising(change));
        var wasAwayThroughout = spans.TrueForAll(span => span.Status == OperatorStatus.OffDuty);
        if (wasAwayThroughout && alarms == 0 && interventions == 0)
        {
            return null;
        }

        var awaySeconds = SecondsIn(spans, OperatorStatus.OffDuty);
        var noDataSeconds = SecondsIn(spans, OperatorStatus.NoData);
        var onDutySeconds = (to - from).TotalSeconds - awaySeconds;
        double? coverage = onDutySeconds > 0 ? 1 - (noDataSeconds / onDutySeconds) : null;
        var extremes = PerformanceAtKrExtremes(journal, readings, from, to);
        var assignment = journal.Assignments.AssignmentAt(to.AddMilliseconds(-1));
        return new OperatorReport(
            journal.Id.Text,
            assignment.Name,
            assignment.Crew,
            NormalSeconds: SecondsIn(spans, OperatorStatus.Normal),
            WarningSeconds: SecondsIn(spans, OperatorStatus.Warning),
            CriticalSeconds: SecondsIn(spans, OperatorStatus.Critical),
            noDataSeconds,
            awaySeconds,
            coverage,
            LowestPt: extremes.Min(performance => (double?)performance.Pt),
            LowestPd: extremes.Min(performance => (double?)performance.Pd),
            alarms,
            interventions
        );
    }

    private static bool IsRaising(AlarmEvent change) => change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain;

    private static double SecondsIn(List<StatusSpan> spans, OperatorStatus status)
    {
        var ticks = spans.Where(span => span.Status == status).Sum(span => (span.To - span.From).Ticks);
        return TimeSpan.FromTicks(ticks).TotalSeconds;
    }

    /// <summary>
    /// Pd only falls with K_R and Pt has one peak, so under one model both are lowest at the least or the greatest K_R.
    /// </summary>
    private static List<Performance> PerformanceAtKrExtremes(
        OperatorJournal journal,
        ReadingReader readings,
        DateTime from,
        DateTime to
    )
    {
        List<Performance> extremes = [];
        foreach (var (start, end) in TimeSlices.Cut(from, to, journal.DutyAndAssignmentChanges))
        {
            if (journal.DutyAt(start) != Duty.On)
            {
                continue;
            }

            foreach (var kr in KrExtremes(journal, readings, start, end))
            {
                extremes.Add(journal.Assignments.At(start).Model.Evaluate(kr));
            }
        }

        return extremes;
    }

    /// <summary>
    /// The least and the greatest K_R in a slice, and that of an earlier reading that still holds at its start.
    /// </summary>
    private static double[] KrExtremes(OperatorJournal journal, ReadingReader readings, DateTime start, DateTime end)
    {
        var earlier = readings.KnownAt(journal.Number, start, Counted.Live | Counted.Imported);
        var extremes = readings.KrExtremes(journal.Number, start, end);
        if (earlier is { } carried && carried.Reading.ExpiresAt > start)
        {
            return [.. extremes, carried.Kr];
        }

        return extremes;
    }
}
