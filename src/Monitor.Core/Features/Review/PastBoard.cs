using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>Rebuilds an operator as the live board had them at a past moment.</summary>
internal static class PastBoard
{
    /// <param name="shiftStart">
    /// An imported log knows no changes of shift, so its time on duty is counted from this at the earliest.
    /// </param>
    public static OperatorView ViewAt(OperatorJournal journal, ReadingReader readings, DateTime at, DateTime shiftStart)
    {
        var period = journal.ImportedDutyAt(at);
        var counted = period is null ? Counted.Live : Counted.Live | Counted.Imported;
        var latest = readings.KnownAt(journal.Number, at, counted);
        var alarms = journal.OpenAlarmsAt(at);
        var severity = alarms
            .Where(alarm => alarm is { Kind: AlarmKind.Performance, EndedAt: null })
            .Max(alarm => (Severity?)alarm.Severity);
        var ruleState = DutyState(journal.LiveDutyAt(at), period, at, shiftStart) with
        {
            Latest = latest?.Reading,
            Warning = new LimitState(Breached: severity is not null, Running: null),
            Critical = new LimitState(Breached: severity == Severity.Critical, Running: null),
        };

        var assignment = journal.Assignments.AssignmentAt(at);
        var modelAndPolicy = journal.Assignments.At(at);
        var watched = new WatchedOperator(journal.Number, journal.Id, assignment, modelAndPolicy, ruleState)
        {
            RecentKr = readings.RecentKrOf(journal.Number, at),
        };

        // Where the supervisor had no reading, one that arrived later is shown beside what they saw.
        var lateKr = ruleState.CurrentAt(at) is null ? KrInHindsight(journal, readings, at) : null;
        return watched.ViewAt(at) with { Alarms = alarms.ConvertAll(watched.ViewOf), LateKr = lateKr };
    }

    /// <summary>An imported log puts someone on duty, unless they were on duty live as well.</summary>
    private static AlarmRuleState DutyState(
        DutyRow? live,
        ImportedDutyPeriod? imported,
        DateTime at,
        DateTime shiftStart
    )
    {
        var isOnDutyLive = live is { Duty: Duty.On };
        if (imported is not null && !isOnDutyLive)
        {
            var since = imported.From > shiftStart ? imported.From : shiftStart;
            return new AlarmRuleState(Duty.On, since);
        }

        if (live is null)
        {
            return new AlarmRuleState(Duty.Off, at);
        }

        return new AlarmRuleState(live.Duty, live.Since) { BreakUntil = live.BreakUntil };
    }

    /// <summary>The K_R of the reading that was valid at that time, whenever it arrived.</summary>
    private static double? KrInHindsight(OperatorJournal journal, ReadingReader readings, DateTime at)
    {
        var lookBack = new TimeRange(at.AddSeconds(-Policy.MaxSeconds), at.AddMilliseconds(1));
        var newest = readings
            .NewestFirst(journal.Number, lookBack)
            .Select(stored => (StoredReading?)stored)
            .FirstOrDefault();
        return newest is { } found && found.Reading.ExpiresAt > at ? found.Kr : null;
    }
}
