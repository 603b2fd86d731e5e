using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using StepPoint = (System.DateTime At, double? Kr, bool Late);

namespace OperatorMonitor.Core.Features.History;

/// <summary>Follows the worst current reading through time. Each source's reading holds until its own next.</summary>
internal static class ChartSteps
{
    /// <summary>
    /// A point for each reading, and for each that runs out. Where none is left before the next, a point that ends the
    /// line and then a gap.
    /// </summary>
    /// <param name="readings">Oldest first.</param>
    /// <param name="voidings">When check-ins were voided, oldest first.</param>
    public static IEnumerable<StepPoint> Of(
        IEnumerable<StoredReading> readings,
        DateTime from,
        DateTime to,
        IReadOnlyList<DateTime> voidings
    )
    {
        var current = new CurrentReadings();
        var reachingIntoRange = readings.Where(stored => EndOf(stored, voidings) > from);
        foreach (var (stored, next) in reachingIntoRange.WithNext())
        {
            var start = Later(stored.Ts, from);
            current.Take(stored, start, until: Later(start, EndOf(stored, voidings)));

            // Of the readings that reach into the range from before it, only the worst is drawn.
            var nextStart = next is { } following ? Later(following.Ts, from) : DateTime.MaxValue;
            if (nextStart == start)
            {
                continue;
            }

            var shown = current.Worst!.Value;
            yield return (start, shown.Kr, shown.IsLate);

            while (current.Worst is { } ending && ending.Until < nextStart)
            {
                if (ending.Until > to)
                {
                    yield return (to, ending.Kr, ending.IsLate);
                    yield break;
                }

                current.DropEndedBy(ending.Until);
                var drawn = current.Worst ?? ending;
                yield return (ending.Until, drawn.Kr, drawn.IsLate);

                var gapFollows = current.Worst is null && next is not null;
                if (gapFollows)
                {
                    yield return (ending.Until, null, ending.IsLate);
                }
            }
        }
    }

    /// <summary>When it ran out, or was voided.</summary>
    private static DateTime EndOf(StoredReading stored, IReadOnlyList<DateTime> voidings)
    {
        var expiry = stored.Reading.ExpiresAt;
        if (stored.Source != ReadingSource.CheckIn)
        {
            return expiry;
        }

        foreach (var voidedAt in voidings)
        {
            if (voidedAt >= stored.ArrivedAt && voidedAt < expiry)
            {
                return voidedAt;
            }
        }

        return expiry;
    }

    private static DateTime Later(DateTime one, DateTime other) => one > other ? one : other;

    private readonly record struct Held(double Kr, bool IsLate, DateTime Until);

    private sealed class CurrentReadings
    {
        private Held? sensor;
        private Held? camera;
        private Held? checkIn;

        /// <summary>Null while there is none. A tie goes to the check-in, which is never late.</summary>
        public Held? Worst => Worse(checkIn, Worse(sensor, camera));

        public void Take(StoredReading stored, DateTime start, DateTime until)
        {
            DropEndedBy(start);
            var held = new Held(stored.Kr, stored.IsLate, until);
            switch (stored.Source)
            {
                case ReadingSource.CheckIn:
                    checkIn = held;
                    break;
                case ReadingSource.Camera:
                    camera = held;
                    break;
                default:
                    sensor = held;
                    break;
            }
        }

        public void DropEndedBy(DateTime time)
        {
            sensor = sensor?.Until > time ? sensor : null;
            camera = camera?.Until > time ? camera : null;
            checkIn = checkIn?.Until > time ? checkIn : null;
        }

        private static Held? Worse(Held? first, Held? second) =>
            first is null || second?.Kr > first.Value.Kr ? second : first;
    }
}
