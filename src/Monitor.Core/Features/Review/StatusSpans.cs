using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>An operator's status through a range, from the journal. Only the wait for a first reading, and a lost broker, need a look at the readings.</summary>
internal static class StatusSpans
{
    /// <summary>Covers the whole range, without gaps.</summary>
    public static List<StatusSpan> Of(OperatorJournal journal, ReadingReader readings, DateTime from, DateTime to)
    {
        var waits = journal
            .Duties.Where(row => row.Duty == Duty.On)
            .Select(row => (From: row.At, To: FirstReading(journal, readings, row.At)))
            .Concat(journal.Outages.SelectMany(outage => Unheard(journal, readings, outage)))
            .Where(wait => wait.To > wait.From)
            .ToList();
        var times = journal
            .DutyChanges.Concat(waits.SelectMany(wait => new[] { wait.From, wait.To }))
            .Concat(journal.Events.Select(change => change.At))
            .Where(time => time > from && time < to)
            .Append(from)
            .Append(to)
            .Distinct()
            .Order()
            .ToList();

        List<StatusSpan> spans = [];
        Dictionary<long, Alarm> holding = [];
        var next = 0;
        foreach (var (start, end) in times.Zip(times.Skip(1)))
        {
            for (
                ;
                next < journal.Events.Count
                    && journal.Events[next] is { Alarm: var alarm } change
                    && change.At <= start;
                next++
            )
            {
                holding[alarm.Id] = alarm;
                if (alarm.EndedAt is not null)
                {
                    holding.Remove(alarm.Id);
                }
            }

            // An imported log fills in for a silence that was seen live.
            var imported = journal.ImportedDutyAt(start) is not null;
            var silent =
                holding.Values.Any(alarm => alarm.Kind == AlarmKind.NoData && alarm.Reconstructed == imported)
                || (!imported && waits.Exists(wait => start >= wait.From && start < wait.To));
            var status =
                journal.DutyAt(start) != Duty.On ? OperatorStatus.OffDuty
                : silent ? OperatorStatus.NoData
                : holding
                    .Values.Where(alarm => alarm.Kind == AlarmKind.Performance)
                    .Max(alarm => (Severity?)alarm.Severity) switch
                {
                    Severity.Critical => OperatorStatus.Critical,
                    Severity.Warning => OperatorStatus.Warning,
                    _ => OperatorStatus.Normal,
                };
            if (spans is [.., var last] && last.Status == status)
            {
                spans[^1] = last with { To = end };
            }
            else
            {
                spans.Add(new StatusSpan(start, end, status));
            }
        }

        return spans;
    }

    /// <summary>While the broker was lost, silence raised no alarm, so its times must come from the readings.</summary>
    private static IEnumerable<(DateTime From, DateTime To)> Unheard(
        OperatorJournal journal,
        ReadingReader readings,
        BrokerOutageRow outage
    )
    {
        var coveredUntil =
            readings.KnownAt(journal.Number, outage.From, Counted.Live)?.Reading.ExpiresAt is { } expiry
            && expiry > outage.From
                ? expiry
                : outage.From;
        foreach (
            var stored in readings
                .OldestFirst(journal.Number, new TimeRange(outage.From, outage.To))
                .Where(stored => stored.WasLive)
        )
        {
            yield return (coveredUntil, stored.ArrivedAt);
            coveredUntil = stored.Reading.ExpiresAt;
        }

        yield return (coveredUntil, outage.To);
    }

    /// <summary>When someone who came on duty first had a current reading, or else when the no-data alarm took over.</summary>
    private static DateTime FirstReading(OperatorJournal journal, ReadingReader readings, DateTime onDuty)
    {
        if (readings.KnownAt(journal.Number, onDuty, Counted.Live)?.Reading.ExpiresAt > onDuty)
        {
            return onDuty;
        }

        var limit = journal
            .Duties.Select(row => row.At)
            .Where(at => at > onDuty)
            .Append(onDuty + AlarmRule.Seconds(journal.Assignments.At(onDuty).Policy.StaleAfterSeconds))
            .Min();
        return readings
            .OldestFirst(journal.Number, new TimeRange(onDuty - AlarmRule.AllowedSkew, limit + AlarmRule.AllowedSkew))
            .Where(stored => stored.WasLive && stored.ArrivedAt > onDuty)
            .Take(1)
            .Select(stored => stored.ArrivedAt)
            .Append(limit)
            .Min();
    }
}
