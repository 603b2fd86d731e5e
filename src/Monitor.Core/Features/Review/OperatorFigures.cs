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

        var extremes = PerformanceAtKrExtremes(journal, readings, from, to);
        var assignment = journal.Assignments.AssignmentAt(to.AddMilliseconds(-1));
        return new OperatorReport(
            journal.Id.Text,
            assignment.Name,
            assignment.Crew,
            NormalSeconds: SecondsIn(spans, OperatorStatus.Normal),
            WarningSeconds: SecondsIn(spans, OperatorStatus.Warning),
            CriticalSeconds: SecondsIn(spans, OperatorStatus.Critical),
            SecondsIn(spans, OperatorStatus.NoData),
            SecondsIn(spans, OperatorStatus.OffDuty),
            CoverageOf(spans),
            LowestPt: extremes.Min(performance => (double?)performance.Pt),
            LowestPd: extremes.Min(performance => (double?)performance.Pd),
            alarms,
            interventions
        )
        {
            Desks = DeskSpans.Of(journal, from, to),
        };
    }

    private static bool IsRaising(AlarmEvent change) => change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain;

    /// <summary>In whole ticks, as seconds would round it out of 0 to 1. Null if they were never on duty.</summary>
    private static double? CoverageOf(List<StatusSpan> spans)
    {
        var onDutyTicks = TicksOf(spans.Where(span => span.Status != OperatorStatus.OffDuty));
        var noDataTicks = TicksOf(spans.Where(span => span.Status == OperatorStatus.NoData));
        return onDutyTicks == 0 ? null : (double)(onDutyTicks - noDataTicks) / onDutyTicks;
    }

    private static double SecondsIn(List<StatusSpan> spans, OperatorStatus status)
    {
        var ticks = TicksOf(spans.Where(span => span.Status == status));
        return TimeSpan.FromTicks(ticks).TotalSeconds;
    }

    private static long TicksOf(IEnumerable<StatusSpan> spans) => spans.Sum(span => (span.To - span.From).Ticks);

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
    /// The least and the greatest K_R in a slice, and those of earlier readings that still hold at its start.
    /// </summary>
    private static double[] KrExtremes(OperatorJournal journal, ReadingReader readings, DateTime start, DateTime end)
    {
        var earlier = journal.SourcesAt(readings, start, Counted.Live | Counted.Imported).Readings;
        var carried = earlier.Where(stored => stored.Reading.ExpiresAt > start).Select(stored => stored.Kr);
        return [.. readings.KrExtremes(journal.Number, start, end), .. carried];
    }
}
