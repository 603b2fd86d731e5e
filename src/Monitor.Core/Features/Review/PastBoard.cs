using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>Rebuilds an operator as the live board had them at a past moment.</summary>
internal static class PastBoard
{
    /// <param name="shiftStart">A log knows no changes of shift, so its time on duty is counted from this at most.</param>
    public static OperatorView ViewAt(OperatorJournal journal, ReadingReader readings, DateTime at, DateTime shiftStart)
    {
        var (duty, period) = (journal.LiveDutyAt(at), journal.ImportedDutyAt(at));
        var latest = readings.KnownAt(
            journal.Number,
            at,
            period is null ? Counted.Live : Counted.Live | Counted.Imported
        );
        var alarms = journal.OpenAlarmsAt(at);
        var severity = alarms
            .Where(alarm => alarm is { Kind: AlarmKind.Performance, EndedAt: null })
            .Max(alarm => (Severity?)alarm.Severity);
        var watch = (
            period is null || duty?.Duty == Duty.On
                ? new AlarmRuleState(duty?.Duty ?? Duty.Off, duty?.Since ?? at) { BreakUntil = duty?.BreakUntil }
                : new AlarmRuleState(Duty.On, period.From > shiftStart ? period.From : shiftStart)
        ) with
        {
            Latest = latest?.Reading,
            Warning = new LimitState(severity is not null, null),
            Critical = new LimitState(severity == Severity.Critical, null),
        };
        var assignment = journal.Assignments.AssignmentAt(at);
        var watched = new WatchedOperator(journal.Number, journal.Id, assignment, journal.Assignments.At(at), watch)
        {
            RecentKr = readings.RecentKrOf(journal.Number, at),
        };

        // What the supervisor could not see then is shown beside what they did.
        var late = watch.CurrentAt(at) is not null
            ? null
            : readings
                .NewestFirst(journal.Number, new TimeRange(at.AddSeconds(-Policy.MaxSeconds), at.AddMilliseconds(1)))
                .Take(1)
                .Where(stored => stored.Reading.ExpiresAt > at)
                .Select(stored => (double?)stored.Kr)
                .FirstOrDefault();
        return watched.ViewAt(at) with { Alarms = alarms.ConvertAll(watched.ViewOf), LateKr = late };
    }
}
