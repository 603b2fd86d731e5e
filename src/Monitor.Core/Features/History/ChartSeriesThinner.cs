using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Core.Features.History;

/// <summary>Turns readings into the few points of a step chart. Each bucket keeps its lowest, highest and last K_R, and its first gap.</summary>
internal static class ChartSeriesThinner
{
    public const int Buckets = 150;

    public static IEnumerable<(DateTime At, double? Kr, bool Late)> Thin(
        IEnumerable<StoredReading> readings,
        DateTime from,
        DateTime to
    )
    {
        // Buckets are fixed on the clock, so that a live chart slides and does not shimmer.
        var width = Math.Max(1, (to - from).Ticks / Buckets);
        List<(DateTime At, double? Kr, bool Late)> bucket = [];
        foreach (var point in Steps(readings, from, to))
        {
            if (bucket.Count > 0 && bucket[0].At.Ticks / width != point.At.Ticks / width)
            {
                foreach (var kept in Extremes(bucket))
                {
                    yield return kept;
                }

                bucket.Clear();
            }

            bucket.Add(point);
        }

        foreach (var kept in Extremes(bucket))
        {
            yield return kept;
        }
    }

    /// <summary>A point for each reading. Where one expires before the next, a point that ends it and then a gap.</summary>
    private static IEnumerable<(DateTime At, double? Kr, bool Late)> Steps(
        IEnumerable<StoredReading> readings,
        DateTime from,
        DateTime to
    )
    {
        foreach (var (stored, next) in readings.Where(stored => stored.Reading.ExpiresAt > from).WithNext())
        {
            var (expiry, late) = (stored.Reading.ExpiresAt, stored.Arrival == Arrival.Late);
            yield return (stored.Ts < from ? from : stored.Ts, stored.Kr, late);
            if (next is null || expiry < next.Value.Ts)
            {
                yield return (expiry < to ? expiry : to, stored.Kr, late);
            }

            if (expiry < next?.Ts)
            {
                yield return (expiry, null, late);
            }
        }
    }

    private static IEnumerable<(DateTime At, double? Kr, bool Late)> Extremes(
        List<(DateTime At, double? Kr, bool Late)> bucket
    )
    {
        var (lowest, highest, gap) = (0, 0, bucket.FindIndex(point => point.Kr is null));
        for (var index = 1; index < bucket.Count; index++)
        {
            lowest = bucket[index].Kr < bucket[lowest].Kr ? index : lowest;
            highest = bucket[index].Kr > bucket[highest].Kr ? index : highest;
        }

        return bucket.Where(
            (_, index) =>
                index == lowest || index == highest || index == gap || index == gap - 1 || index == bucket.Count - 1
        );
    }
}
