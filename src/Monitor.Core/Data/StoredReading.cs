using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data;

internal readonly record struct StoredReading(
    DateTime Ts,
    double Kr,
    int ValidSeconds,
    DateTime ArrivedAt,
    Arrival Arrival
)
{
    public static StoredReading Of(long key, double kr, int validSeconds, long delayMs, Arrival arrival) =>
        ReadingKey.Ts(key) is var ts
            ? new StoredReading(UnixTime.FromUnixMs(ts), kr, validSeconds, UnixTime.FromUnixMs(ts + delayMs), arrival)
            : default;

    public bool WasLive => Arrival is Arrival.Live or Arrival.Unstamped or Arrival.CheckIn;

    public ReadingSource Source =>
        Arrival switch
        {
            Arrival.CheckIn => ReadingSource.CheckIn,
            Arrival.Imported => ReadingSource.Import,
            _ => ReadingSource.Agent,
        };

    public Counted Counted =>
        WasLive ? Counted.Live
        : Arrival == Arrival.Imported ? Counted.Imported
        : Counted.None;

    /// <summary>One without a time of its own expires by its arrival, however far its stored time was pushed ahead.</summary>
    public Reading Reading =>
        new(
            Ts,
            Kr,
            (Arrival is Arrival.Unstamped or Arrival.CheckIn ? ArrivedAt : Ts).AddTicks(
                ValidSeconds * TimeSpan.TicksPerSecond
            ),
            Source
        );

    /// <summary>In a log, a reading that comes just as the last one expires is in time.</summary>
    public Reading HeldUntil(StoredReading? next) =>
        Reading is var reading && next?.Ts == reading.ExpiresAt
            ? reading with
            {
                ExpiresAt = reading.ExpiresAt.AddMilliseconds(1),
            }
            : reading;
}

internal static class StoredReadings
{
    public static IEnumerable<(StoredReading Reading, StoredReading? Next)> WithNext(
        this IEnumerable<StoredReading> readings
    )
    {
        StoredReading? held = null;
        foreach (var reading in readings)
        {
            if (held is { } previous)
            {
                yield return (previous, reading);
            }

            held = reading;
        }

        if (held is { } last)
        {
            yield return (last, null);
        }
    }
}
