using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data.Readings;

/// <summary>Reads an operator's readings hour by hour, and skips the hours in which they have none.</summary>
internal sealed class ReadingReader(IReadingQueries queries) : IDisposable
{
    private const long HourMs = ReadingKey.HourMs;
    private const long SlotMs = ReadingKey.SlotMs;
    private static readonly TimeSpan LongestCameraReading = TimeSpan.FromMinutes(1);

    public ReadingReader(MonitorDb db)
        : this(db.OpenReadingQueries()) { }

    public IEnumerable<StoredReading> OldestFirst(int operatorId, TimeRange range) =>
        Hours(operatorId, range).SelectMany(hour => queries.OldestFirst(operatorId, hour.From, hour.Last));

    /// <summary>
    /// The newest counted reading that the server had at that time. Its own time may be a little ahead.
    /// </summary>
    public StoredReading? KnownAt(int operatorId, DateTime at, Counted only)
    {
        var justAfterLatestTs = at + AlarmRule.AllowedSkew + TimeSpan.FromMilliseconds(1);
        foreach (var stored in NewestFirst(operatorId, new TimeRange(To: justAfterLatestTs), only))
        {
            if (stored.ArrivedAt <= at)
            {
                return stored;
            }
        }

        return null;
    }

    /// <summary>
    /// Of the agent, the camera and the check-ins, the last reading that may still hold at this time. Late and imported
    /// ones go with the agent's. Oldest first.
    /// </summary>
    public List<StoredReading> LastOfEachSource(int operatorId, DateTime before)
    {
        var lookBack = new TimeRange(before.AddSeconds(-Policy.MaxSeconds), before);
        var all = NewestFirst(operatorId, lookBack);
        var ofAgent = all.Where(stored => stored.Source is ReadingSource.Agent or ReadingSource.Import).Take(1);
        var checkIn = NewestFirst(operatorId, lookBack, Counted.CheckIn).Take(1);
        var lastMinute = NewestFirst(operatorId, lookBack with { From = before - LongestCameraReading });
        var ofCamera = lastMinute.Where(stored => stored is { Source: ReadingSource.Camera, IsTrial: false }).Take(1);

        // Hours of format 0.1.0 do not say that they hold a check-in. There, one counted while it was the newest.
        var newest = all.Take(1).Where(stored => !stored.IsTrial);
        return [.. ofAgent.Union(checkIn).Union(ofCamera).Union(newest).OrderBy(stored => stored.Ts)];
    }

    /// <summary>Everyone's readings, one slot at a time.</summary>
    public IEnumerable<List<(int Operator, StoredReading Stored)>> Slots(TimeRange range)
    {
        var (from, last) = Bounds(range);
        var slotStart = ReadingKey.SlotStart(from);
        while (slotStart <= last)
        {
            // Going by the next key skips the slots that are empty.
            if (queries.NextKey(FirstKeyOf(slotStart)) is not { } firstKey)
            {
                yield break;
            }

            var nextSlotStart = ReadingKey.SlotStart(ReadingKey.Ts(firstKey)) + SlotMs;
            var rows = queries.Between(firstKey, FirstKeyOf(nextSlotStart) - 1);
            var inRange = rows.Where(row => IsWithin(ReadingKey.Ts(row.Key), from, last));
            yield return [.. inRange.Select(row => (ReadingKey.Operator(row.Key), row.Stored))];
            slotStart = nextSlotStart;
        }
    }

    /// <param name="only"><see cref="Counted.None"/> gives all readings.</param>
    public IEnumerable<StoredReading> NewestFirst(int operatorId, TimeRange range, Counted only = Counted.None)
    {
        foreach (var hour in HoursBackwards(operatorId, range, only))
        {
            foreach (var reading in queries.NewestFirst(operatorId, hour.From, hour.Last))
            {
                if (only == Counted.None || (reading.Counted & only) != 0)
                {
                    yield return reading;
                }
            }
        }
    }

    /// <summary>Of the hours that the range touches, those with such readings.</summary>
    public IEnumerable<DateTime> HourStartsNewestFirst(int operatorId, TimeRange range, Counted only) =>
        HoursBackwards(operatorId, range, only).Select(hour => UnixTime.FromUnixMs(hour.From).HourStart());

    /// <summary>The sparkline up to <paramref name="until"/>.</summary>
    public RecentKr RecentKrOf(int operatorId, DateTime until)
    {
        var last = until.ToUnixMs();
        var lastHour = last / HourMs;
        var hasRecentReadings = queries.NextHour(operatorId, lastHour - 1) is { } hour && hour <= lastHour;
        if (!hasRecentReadings)
        {
            return default;
        }

        var oldestSlotStart = ReadingKey.SlotStart(last) - ((RecentKr.Length - 1) * SlotMs);
        RecentKr recent = default;
        foreach (var reading in queries.LastOfEachSlot(operatorId, Math.Max(0, oldestSlotStart), last))
        {
            recent = recent.With(reading.Ts, reading.Kr);
        }

        return recent;
    }

    public void Dispose() => queries.Dispose();

    private static long FirstKeyOf(long slotStart) => ReadingKey.Of(operatorId: 0, slotStart);

    private static bool IsWithin(long ts, long from, long last) => ts >= from && ts <= last;

    /// <summary>The part of each of the operator's hours that lies in the range, oldest first.</summary>
    private IEnumerable<(long From, long Last)> Hours(int operatorId, TimeRange range)
    {
        var (from, last) = Bounds(range);
        while (from <= last)
        {
            if (queries.NextHour(operatorId, from / HourMs) is not { } hour || hour > last / HourMs)
            {
                yield break;
            }

            yield return PartOfHour(hour, from, last);
            from = (hour + 1) * HourMs;
        }
    }

    /// <summary>As <see cref="Hours"/>, but newest first, and without the hours that have no such readings.</summary>
    private IEnumerable<(long From, long Last)> HoursBackwards(int operatorId, TimeRange range, Counted only)
    {
        var (from, last) = Bounds(range);
        while (last >= from)
        {
            if (queries.PreviousHour(operatorId, from / HourMs, last / HourMs, only) is not { } hour)
            {
                yield break;
            }

            yield return PartOfHour(hour, from, last);
            last = (hour * HourMs) - 1;
        }
    }

    private static (long From, long Last) PartOfHour(long hour, long from, long last)
    {
        var firstOfHour = hour * HourMs;
        var lastOfHour = firstOfHour + HourMs - 1;
        return (Math.Max(from, firstOfHour), Math.Min(last, lastOfHour));
    }

    /// <summary>The first and last millisecond worth looking at.</summary>
    private (long From, long Last) Bounds(TimeRange range)
    {
        var from = range.From?.ToUnixMs() ?? 0;
        var last = range.To is { } to ? to.ToUnixMs() - 1 : long.MaxValue;
        return (Math.Max(0, from), Math.Min(queries.Horizon(), last));
    }
}
