using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;
using static OperatorMonitor.Core.Data.ReadingKey;

namespace OperatorMonitor.Core.Data;

/// <summary>Reads an operator's readings hour by hour, and skips the hours in which they have none.</summary>
internal sealed class ReadingReader(MonitorDb db) : IDisposable
{
    private readonly IReadingQueries queries = db.OpenReadingQueries();

    public IEnumerable<StoredReading> OldestFirst(int operatorId, TimeRange range) =>
        Hours(operatorId, range).SelectMany(hour => queries.OldestFirst(operatorId, hour.From, hour.Last));

    /// <summary>The newest counted reading that the server had at that time. Its own time may be a little ahead.</summary>
    public StoredReading? KnownAt(int operatorId, DateTime at, Counted only) =>
        NewestFirst(operatorId, new TimeRange(null, at + AlarmRule.AllowedSkew + TimeSpan.FromMilliseconds(1)), only)
            .Where(stored => stored.ArrivedAt <= at)
            .Select(stored => (StoredReading?)stored)
            .FirstOrDefault();

    /// <summary>The least and the greatest K_R in the range, or nothing.</summary>
    public double[] KrExtremes(int operatorId, DateTime from, DateTime to) =>
        Hours(operatorId, new TimeRange(from, to))
            .SelectMany(hour => queries.KrExtremes(operatorId, hour.From, hour.Last))
            .ToList()
            is [_, ..] values
            ? [values.Min(), values.Max()]
            : [];

    /// <summary>Everyone's readings, one slot at a time.</summary>
    public IEnumerable<List<(int Operator, StoredReading Stored)>> Slots(TimeRange range)
    {
        var (from, last) = Bounds(range);
        for (var slot = SlotStart(from); slot <= last && queries.NextKey(Of(0, slot)) is { } key; slot += SlotMs)
        {
            slot = SlotStart(Ts(key));
            yield return
            [
                .. queries
                    .Between(key, Of(0, slot + SlotMs) - 1)
                    .Where(row => Ts(row.Key) is var ts && ts >= from && ts <= last)
                    .Select(row => (Operator(row.Key), row.Stored)),
            ];
        }
    }

    public IEnumerable<StoredReading> NewestFirst(int operatorId, TimeRange range, Counted only = Counted.None)
    {
        for (
            var (from, last) = Bounds(range);
            last >= from && queries.PreviousHour(operatorId, last / HourMs, only) is { } hour && hour >= from / HourMs;
            last = (hour * HourMs) - 1
        )
        {
            foreach (
                var reading in queries.NewestFirst(
                    operatorId,
                    Math.Max(from, hour * HourMs),
                    Math.Min(last, ((hour + 1) * HourMs) - 1)
                )
            )
            {
                if (only == Counted.None || (reading.Counted & only) != 0)
                {
                    yield return reading;
                }
            }
        }
    }

    /// <summary>The sparkline up to <paramref name="until"/>.</summary>
    public RecentKr RecentKrOf(int operatorId, DateTime until)
    {
        var last = until.ToUnixMs();
        return queries.NextHour(operatorId, (last / HourMs) - 1) <= last / HourMs
            ? queries
                .LastOfEachSlot(operatorId, Math.Max(0, SlotStart(last) - ((RecentKr.Length - 1) * SlotMs)), last)
                .Aggregate(default(RecentKr), (trend, reading) => trend.With(reading.Ts, reading.Kr))
            : default;
    }

    public void Dispose() => queries.Dispose();

    /// <summary>The part of each of the operator's hours that lies in the range.</summary>
    private IEnumerable<(long From, long Last)> Hours(int operatorId, TimeRange range)
    {
        for (
            var (from, last) = Bounds(range);
            from <= last && queries.NextHour(operatorId, from / HourMs) is { } hour && hour <= last / HourMs;
            from = (hour + 1) * HourMs
        )
        {
            yield return (Math.Max(from, hour * HourMs), Math.Min(last, ((hour + 1) * HourMs) - 1));
        }
    }

    /// <summary>The first and last millisecond worth looking at.</summary>
    private (long From, long Last) Bounds(TimeRange range) =>
        (
            Math.Max(0, range.From?.ToUnixMs() ?? 0),
            Math.Min(queries.Horizon(), range.To?.ToUnixMs() - 1 ?? long.MaxValue)
        );
}
