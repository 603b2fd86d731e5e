using OperatorMonitor.Core.Data.Summaries;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>One operator's line in a report.</summary>
internal static class OperatorFigures
{
    private const double MsPerSecond = 1000;

    /// <summary>Null for someone who was away throughout, and to whom nothing happened.</summary>
    public static OperatorReport? Of(
        OperatorJournal journal,
        List<SummarySlice> slices,
        WorkPeriod range,
        int interventions
    )
    {
        var shown = slices.Aggregate(default(StatusTimes), (sum, slice) => sum.Plus(slice.Shown));
        var noDataMs = slices.Sum(slice => slice.NoDataMs);
        var onDutyMs = shown.Total + noDataMs;
        var alarms = slices.Sum(slice => slice.Alarms);
        if (onDutyMs == 0 && alarms == 0 && interventions == 0)
        {
            return null;
        }

        var assignment = journal.Assignments.AssignmentAt(range.End.AddMilliseconds(-1));
        return new OperatorReport(
            journal.Id.Text,
            assignment.Name,
            assignment.Crew,
            NormalSeconds: shown.Normal / MsPerSecond,
            WarningSeconds: shown.Warning / MsPerSecond,
            CriticalSeconds: shown.Critical / MsPerSecond,
            NoDataSeconds: noDataMs / MsPerSecond,
            AwaySeconds: (range.Length.TotalMilliseconds - onDutyMs) / MsPerSecond,
            Coverage: onDutyMs == 0 ? null : (double)shown.Total / onDutyMs,
            LowestPt: slices.Min(slice => slice.LowestPt),
            LowestPd: slices.Min(slice => slice.LowestPd),
            alarms,
            interventions
        )
        {
            Desks = DeskSpans.Of(journal, range.Start, range.End),
        };
    }
}
