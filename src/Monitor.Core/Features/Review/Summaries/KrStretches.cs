using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.History;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review.Summaries;

/// <summary>A time in which one reading was the worst that was current.</summary>
internal readonly record struct KrStretch(DateTime From, DateTime To, double Kr, bool IsLate);

/// <summary>An operator's K_R through a range, as their chart draws it. Cameras on trial have no part in it.</summary>
internal static class KrStretches
{
    /// <summary>Oldest first.</summary>
    public static IEnumerable<KrStretch> Of(OperatorJournal journal, ReadingReader readings, DateTime from, DateTime to)
    {
        var inRange = readings.OldestFirst(journal.Number, new TimeRange(from, to)).Where(stored => !stored.IsTrial);
        var all = LastBefore(journal, readings, from).Concat(inRange);
        (DateTime At, double? Kr, bool Late) previous = default;
        foreach (var point in ChartSteps.Of(all, from, to, CheckInsVoidedAfter(from, journal)))
        {
            if (previous.Kr is { } kr && point.At > previous.At)
            {
                yield return new KrStretch(previous.At, point.At, kr, previous.Late);
            }

            previous = point;
        }
    }

    /// <summary>Each source's last reading before this time, oldest first.</summary>
    private static IEnumerable<StoredReading> LastBefore(OperatorJournal journal, ReadingReader readings, DateTime time)
    {
        var voidedTs = journal.LiveDutyAt(time)?.VoidedCheckInTs;
        var last = readings.LastOfEachSource(journal.Number, time);
        bool IsVoided(StoredReading stored) => stored.Source == ReadingSource.CheckIn && stored.Ts <= voidedTs;
        return last.Where(stored => !IsVoided(stored));
    }

    /// <summary>The journal leaves out earlier changes of duty, so only from the range's start on do its rows follow each other.</summary>
    private static List<DateTime> CheckInsVoidedAfter(DateTime start, OperatorJournal journal)
    {
        var changes = journal.Duties.Zip(journal.Duties.Skip(1)).Where(pair => pair.Second.At > start);
        var voidings = changes.Where(pair => pair.Second.VoidedCheckInTs > (pair.First.VoidedCheckInTs ?? default));
        return [.. voidings.Select(pair => pair.Second.At)];
    }
}
