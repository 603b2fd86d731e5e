using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>Finds the times at which the server had no current reading of an operator, from any source.</summary>
internal sealed class ReadingGaps(OperatorJournal journal, ReadingReader readings)
{
    /// <summary>Oldest first.</summary>
    public List<WorkPeriod> In(WorkPeriod period)
    {
        // Readings that were carried over a repeated time have new times from its end on.
        var afterRepeats = journal.RepeatedTimes.Spans.Select(span => span.Until.AddMilliseconds(1));
        var parts = TimeSlices.Cut(period.Start, period.End, afterRepeats);
        var gaps = parts.SelectMany(part => InPart(new WorkPeriod(part.Start, part.End)));
        return WorkPeriod.Join(gaps);
    }

    /// <summary>The gap that the period begins with, if it does.</summary>
    public IEnumerable<WorkPeriod> AtStartOf(WorkPeriod period)
    {
        var hasCurrentReading = KnownAt(period.Start).Any(stored => EndOf(stored) > period.Start);
        return hasCurrentReading ? [] : In(period).Take(1);
    }

    private IEnumerable<WorkPeriod> InPart(WorkPeriod period)
    {
        // Each source's reading holds until it ends, or until that source's next one arrives.
        var ends = KnownAt(period.Start).ToDictionary(stored => stored.Source, EndOf);
        var coveredUntil = ends.Values.Append(period.Start).Max();
        foreach (var stored in ArrivalsIn(period))
        {
            if (stored.ArrivedAt > coveredUntil)
            {
                yield return new WorkPeriod(coveredUntil, stored.ArrivedAt);
            }

            ends[stored.Source] = EndOf(stored);
            coveredUntil = TimeMath.Later(stored.ArrivedAt, ends.Values.Max());
        }

        if (period.End > coveredUntil)
        {
            yield return new WorkPeriod(coveredUntil, period.End);
        }
    }

    private IEnumerable<StoredReading> KnownAt(DateTime time) =>
        journal.SourcesAt(readings, time, Counted.Live).Readings;

    /// <summary>The live readings that came after the period's start, in the order of their arrival.</summary>
    private IEnumerable<StoredReading> ArrivalsIn(WorkPeriod period)
    {
        var ownTimes = new TimeRange(period.Start, period.End + AlarmRule.AllowedSkew);
        var stampedSince = readings.OldestFirst(journal.Number, ownTimes);
        var delayed = OnTheirWayAt(period.Start, Counted.Agent).Concat(OnTheirWayAt(period.Start, Counted.Camera));
        return delayed
            .Concat(stampedSince)
            .Where(stored => stored.WasLive && stored.ArrivedAt > period.Start && stored.ArrivedAt < period.End)
            .OrderBy(stored => stored.ArrivedAt);
    }

    /// <summary>A source's readings from before this time that arrived after it, oldest first.</summary>
    private IEnumerable<StoredReading> OnTheirWayAt(DateTime time, Counted source)
    {
        var before = new TimeRange(time.AddSeconds(-Policy.MaxSeconds), time);
        var newestFirst = readings.NewestFirst(journal.Number, before, source);
        return newestFirst.TakeWhile(stored => stored.ArrivedAt > time).Reverse();
    }

    /// <summary>When it ran out, or when a break voided it.</summary>
    private DateTime EndOf(StoredReading stored)
    {
        var expiry = stored.Reading.ExpiresAt;
        if (stored.Source != ReadingSource.CheckIn)
        {
            return expiry;
        }

        var voiding = journal.Duties.Find(row => row.At >= stored.ArrivedAt && row.VoidedCheckInTs >= stored.Ts);
        return TimeMath.Earlier(expiry, voiding?.At ?? expiry);
    }
}
