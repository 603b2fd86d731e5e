using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>
/// An operator's status through a range, from the journal. Only the wait for a first reading, a handover, a lost
/// broker and a camera need a look at the readings.
/// </summary>
internal static class StatusSpans
{
    /// <summary>Covers the whole range, without gaps.</summary>
    public static List<StatusSpan> Of(OperatorJournal journal, ReadingReader readings, DateTime from, DateTime to)
    {
        var waits = WaitsForReadings(journal, readings, new Wait(from, to));
        var waitBounds = waits.SelectMany(wait => new[] { wait.From, wait.To });
        var alarmChanges = journal.Events.Select(change => change.At);
        var changes = journal.DutyChanges.Concat(waitBounds).Concat(alarmChanges);

        List<StatusSpan> spans = [];
        Dictionary<long, Alarm> activeAlarms = [];
        var nextEvent = 0;
        foreach (var (start, end) in TimeSlices.Cut(from, to, changes))
        {
            while (nextEvent < journal.Events.Count && journal.Events[nextEvent].At <= start)
            {
                Track(activeAlarms, journal.Events[nextEvent].Alarm);
                nextEvent++;
            }

            var status = StatusAt(start, journal, activeAlarms.Values, waits);
            AddOrExtend(spans, new StatusSpan(start, end, status));
        }

        return spans;
    }

    /// <summary>An alarm is active while its condition holds, whether or not it has been acknowledged.</summary>
    private static void Track(Dictionary<long, Alarm> activeAlarms, Alarm alarm)
    {
        if (alarm.EndedAt is null)
        {
            activeAlarms[alarm.Id] = alarm;
        }
        else
        {
            activeAlarms.Remove(alarm.Id);
        }
    }

    private static OperatorStatus StatusAt(
        DateTime time,
        OperatorJournal journal,
        IReadOnlyCollection<Alarm> activeAlarms,
        List<Wait> waits
    )
    {
        if (journal.DutyAt(time) != Duty.On)
        {
            return OperatorStatus.OffDuty;
        }

        // An imported log fills in for a silence that was seen live, so only its own silences count while it lasts.
        var isImported = journal.ImportedDutyAt(time) is not null;
        var hasNoDataAlarm = activeAlarms.Any(alarm =>
            alarm.Kind == AlarmKind.NoData && alarm.Reconstructed == isImported
        );
        var isWaiting = !isImported && waits.Exists(wait => time >= wait.From && time < wait.To);
        if (hasNoDataAlarm || isWaiting)
        {
            return OperatorStatus.NoData;
        }

        var severity = activeAlarms
            .Where(alarm => alarm.Kind == AlarmKind.Performance)
            .Max(alarm => (Severity?)alarm.Severity);
        return severity switch
        {
            Severity.Critical => OperatorStatus.Critical,
            Severity.Warning => OperatorStatus.Warning,
            _ => OperatorStatus.Normal,
        };
    }

    private static void AddOrExtend(List<StatusSpan> spans, StatusSpan span)
    {
        if (spans.Count > 0 && spans[^1].Status == span.Status)
        {
            spans[^1] = spans[^1] with { To = span.To };
        }
        else
        {
            spans.Add(span);
        }
    }

    private static List<Wait> WaitsForReadings(OperatorJournal journal, ReadingReader readings, Wait range)
    {
        var inForce = Math.Max(0, journal.Duties.FindLastIndex(row => row.At <= range.From));
        var rows = journal.Duties.Skip(inForce).Where(row => row.At < range.To).ToList();
        var afterComingOnDuty = rows.Where(row => row.Duty == Duty.On)
            .Select(row => new Wait(row.At, EndOfFirstWait(journal, readings, row)));
        var outages = journal.Outages.Select(outage => new Wait(outage.From, outage.To));
        var duties = rows.Select(row => row.Rostered).OfType<RosteredDuty>().Where(duty => duty.HasEnd);
        var handovers = duties.Select(duty => new Wait(duty.HandoverFrom, duty.End)).Distinct();
        var withCamera = new TimeRange(range.From.AddSeconds(-Policy.MaxSeconds), range.To);
        var hasUsedCamera = readings.NewestFirst(journal.Number, withCamera, Counted.Camera).Any();
        var excuses = hasUsedCamera ? [range] : outages.Concat(handovers).Where(range.Overlaps);
        var whileExcused = excuses.SelectMany(excuse => WaitsDuring(excuse, journal, readings));
        return [.. afterComingOnDuty.Concat(whileExcused).Where(wait => wait.To > wait.From)];
    }

    /// <summary>
    /// While the broker was lost, in the handover of a rostered duty and in a camera's grace, silence raised no alarm, so
    /// its times must come from the readings. A wait is empty where a reading came before the last one expired.
    /// </summary>
    private static IEnumerable<Wait> WaitsDuring(Wait excuse, OperatorJournal journal, ReadingReader readings)
    {
        var coveredUntil = CurrentReadingExpiry(journal, readings, excuse.From) ?? excuse.From;
        var meanwhile = readings.OldestFirst(journal.Number, new TimeRange(excuse.From, excuse.To));
        foreach (var stored in meanwhile.Where(stored => stored.WasLive))
        {
            yield return new Wait(coveredUntil, stored.ArrivedAt);
            coveredUntil = TimeMath.Later(coveredUntil, stored.Reading.ExpiresAt);
        }

        yield return new Wait(coveredUntil, excuse.To);
    }

    /// <summary>
    /// When someone who came on duty first had a current reading, or else when their duty changed again or the no-data
    /// alarm took over.
    /// </summary>
    private static DateTime EndOfFirstWait(OperatorJournal journal, ReadingReader readings, DutyRow onDuty)
    {
        var onDutyAt = onDuty.At;
        if (CurrentReadingExpiry(journal, readings, onDutyAt) is not null)
        {
            return onDutyAt;
        }

        var policy = journal.Assignments.At(onDutyAt).Policy;
        var noDataAlarmAt = onDuty.AwaitedSince is null
            ? onDutyAt + DutyRules.Grace(onDuty.OnlyChecksIn, policy)
            : RosterRules.ArrivalDeadline(onDuty.ToRuleState(), policy);
        var laterDutyChanges = journal.Duties.Select(row => row.At).Where(at => at > onDutyAt);
        var limit = laterDutyChanges.Append(noDataAlarmAt).Min();

        var range = new TimeRange(onDutyAt - AlarmRule.AllowedSkew, limit + AlarmRule.AllowedSkew);
        var firstArrival = readings
            .OldestFirst(journal.Number, range)
            .Where(stored => stored.WasLive && stored.ArrivedAt > onDutyAt)
            .Select(stored => stored.ArrivedAt)
            .FirstOrDefault(limit);
        return firstArrival < limit ? firstArrival : limit;
    }

    /// <summary>When the last of the live readings that were current at that time ran out. Null if none was.</summary>
    private static DateTime? CurrentReadingExpiry(OperatorJournal journal, ReadingReader readings, DateTime at)
    {
        var expiries = journal.SourcesAt(readings, at, Counted.Live).Readings.Select(known => known.Reading.ExpiresAt);
        return expiries.Where(expiry => expiry > at).Max(expiry => (DateTime?)expiry);
    }

    /// <summary>A time without a current reading that no alarm records.</summary>
    private readonly record struct Wait(DateTime From, DateTime To)
    {
        public bool Overlaps(Wait other) => From < other.To && other.From < To;
    }
}
