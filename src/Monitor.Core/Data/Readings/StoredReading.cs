using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data.Readings;

internal readonly record struct StoredReading(
    DateTime Ts,
    double Kr,
    int ValidSeconds,
    DateTime ArrivedAt,
    Arrival Arrival
)
{
    /// <summary>0 unless an import that is listed has added it.</summary>
    public long ImportId { get; init; }

    /// <summary>As <see cref="ReadingRow.DelayMs"/> has it.</summary>
    public long DelayColumn => Arrival == Arrival.Imported ? ImportId : ArrivedAt.ToUnixMs() - Ts.ToUnixMs();

    public static StoredReading Of(long key, double kr, int validSeconds, long delayMs, Arrival arrival)
    {
        var ts = ReadingKey.Ts(key);
        if (arrival == Arrival.Imported)
        {
            var time = UnixTime.FromUnixMs(ts);
            return new StoredReading(time, kr, validSeconds, ArrivedAt: time, arrival) { ImportId = delayMs };
        }

        var arrivedAt = UnixTime.FromUnixMs(ts + delayMs);
        return new StoredReading(UnixTime.FromUnixMs(ts), kr, validSeconds, arrivedAt, arrival);
    }

    /// <summary>A live reading, as it would be read back.</summary>
    public static StoredReading Of(Reading reading)
    {
        var validFrom = reading.HasOwnTime ? reading.Ts : reading.ArrivedAt;
        var arrival = reading switch
        {
            { Source: ReadingSource.CheckIn } => Arrival.CheckIn,
            { Source: ReadingSource.Camera } => Arrival.Camera,
            { HasOwnTime: false } => Arrival.Unstamped,
            _ => Arrival.Live,
        };
        var validSeconds = (int)(reading.ExpiresAt - validFrom).TotalSeconds;
        return new StoredReading(reading.Ts, reading.Kr, validSeconds, reading.ArrivedAt, arrival);
    }

    public bool WasLive =>
        Arrival is Arrival.Live or Arrival.Unstamped or Arrival.CheckIn or Arrival.Overtaken or Arrival.Camera;

    public bool IsLate => Arrival is Arrival.Late or Arrival.CameraLate;

    public bool IsTrial => Arrival == Arrival.CameraTrial;

    public ReadingSource Source =>
        Arrival switch
        {
            Arrival.CheckIn => ReadingSource.CheckIn,
            Arrival.Imported => ReadingSource.Import,
            Arrival.Camera or Arrival.CameraLate or Arrival.CameraTrial => ReadingSource.Camera,
            _ => ReadingSource.Agent,
        };

    public Counted Counted =>
        Arrival switch
        {
            Arrival.CheckIn => Counted.Live | Counted.CheckIn,
            Arrival.Camera => Counted.Live | Counted.Camera,
            Arrival.CameraTrial => Counted.CameraTrial,
            _ when WasLive => Counted.Live | Counted.Agent,
            Arrival.Imported => Counted.Imported,
            _ => Counted.None,
        };

    /// <summary>
    /// One without a time of its own expires by its arrival, however far its stored time was pushed ahead.
    /// </summary>
    public Reading Reading
    {
        get
        {
            var hasOwnTime = Arrival is not (Arrival.Unstamped or Arrival.CheckIn);
            var validFrom = hasOwnTime ? Ts : ArrivedAt;
            var expiresAt = validFrom.AddTicks(ValidSeconds * TimeSpan.TicksPerSecond);
            return new Reading(Ts, Kr, expiresAt, Source) { ArrivedAt = ArrivedAt, HasOwnTime = hasOwnTime };
        }
    }

    /// <summary>
    /// The reading, a millisecond longer if the next comes just as it expires: in a log, that is in time.
    /// </summary>
    public Reading HeldUntil(StoredReading? next)
    {
        var reading = Reading;
        var isFollowedAtExpiry = next is { } following && following.Ts == reading.ExpiresAt;
        if (!isFollowedAtExpiry)
        {
            return reading;
        }

        return reading with
        {
            ExpiresAt = reading.ExpiresAt.AddMilliseconds(1),
        };
    }
}

internal static class StoredReadings
{
    /// <summary>
    /// To count, a reading that arrives after this time must still be valid, and about as new as its source's latest.
    /// </summary>
    public static DateTime EarliestLiveTsAfter(DateTime time, StoredReading? latest)
    {
        var oldestValid = time.AddSeconds(-Policy.MaxSeconds);
        if (latest is not { } known)
        {
            return oldestValid;
        }

        return TimeMath.Later(oldestValid, TimeMath.Earlier(known.Ts, known.ArrivedAt) - AlarmRule.AllowedSkew);
    }

    /// <summary>Each reading with the one that follows it, which is null for the last.</summary>
    public static IEnumerable<(T Reading, T? Next)> WithNext<T>(this IEnumerable<T> readings)
        where T : struct
    {
        T? held = null;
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
