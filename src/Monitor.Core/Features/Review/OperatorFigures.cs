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
        double Seconds(OperatorStatus status) =>
            new TimeSpan(
                spans.Where(span => span.Status == status).Sum(span => (span.To - span.From).Ticks)
            ).TotalSeconds;
        var alarms = journal.Events.Count(change =>
            change.At >= from && change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain
        );
        if (spans.TrueForAll(span => span.Status == OperatorStatus.OffDuty) && alarms + interventions == 0)
        {
            return null;
        }

        var (onDuty, extremes) = (
            (to - from).TotalSeconds - Seconds(OperatorStatus.OffDuty),
            Extremes(journal, readings, from, to).ToList()
        );
        var assignment = journal.Assignments.AssignmentAt(to.AddMilliseconds(-1));
        return new OperatorReport(
            journal.Id.Text,
            assignment.Name,
            assignment.Crew,
            Seconds(OperatorStatus.Normal),
            Seconds(OperatorStatus.Warning),
            Seconds(OperatorStatus.Critical),
            Seconds(OperatorStatus.NoData),
            Seconds(OperatorStatus.OffDuty),
            onDuty > 0 ? 1 - (Seconds(OperatorStatus.NoData) / onDuty) : null,
            extremes.Min(performance => (double?)performance.Pt),
            extremes.Min(performance => (double?)performance.Pd),
            alarms,
            interventions
        );
    }

    /// <summary>Pd only falls with K_R and Pt has one peak, so under one model both are lowest at the least or the greatest K_R.</summary>
    private static IEnumerable<Performance> Extremes(
        OperatorJournal journal,
        ReadingReader readings,
        DateTime from,
        DateTime to
    )
    {
        var times = journal
            .DutyChanges.Concat(journal.Assignments.Changes)
            .Where(time => time > from && time < to)
            .Append(from)
            .Append(to)
            .Distinct()
            .Order()
            .ToList();
        return from part in times.Zip(times.Skip(1))
            where journal.DutyAt(part.First) == Duty.On
            let carried = readings.KnownAt(journal.Number, part.First, Counted.Live | Counted.Imported)?.Reading
            from kr in readings
                .KrExtremes(journal.Number, part.First, part.Second)
                .Concat(carried?.ExpiresAt > part.First ? [carried.Value.Kr] : [])
            select journal.Assignments.At(part.First).Model.Evaluate(kr);
    }
}
