using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data.Readings;

/// <summary>
/// Gives the same answers as the queries that it wraps. It fetches everyone's newest readings and hours at once, since
/// asking for each of thousands of operators would make a start take half a minute on PostgreSQL.
/// </summary>
internal sealed class PrefetchedReadingQueries : IReadingQueries
{
    /// <summary>Most searches backwards end within this many readings.</summary>
    private const int KeptForEach = 4;

    private readonly IReadingQueries inner;
    private readonly long fetchedFrom;
    private readonly long fetchedLast;
    private readonly long firstFetchedHour;

    /// <summary>Oldest first.</summary>
    private readonly Dictionary<int, Queue<StoredReading>> newest = [];
    private readonly Dictionary<int, LastHours> lastHours;

    /// <param name="readings">The time in which most have their newest readings.</param>
    /// <param name="hoursFrom">How far back most searches for a source go.</param>
    public PrefetchedReadingQueries(MonitorDb db, (DateTime From, DateTime To) readings, DateTime hoursFrom)
    {
        inner = db.OpenReadingQueries();
        fetchedFrom = readings.From.ToUnixMs();
        fetchedLast = readings.To.ToUnixMs() - 1;
        firstFetchedHour = hoursFrom.ToUnixMs() / ReadingKey.HourMs;
        lastHours = FetchLastHours(db, firstFetchedHour);

        using var reader = new ReadingReader(db);
        foreach (
            var (number, reading) in reader.Slots(new TimeRange(readings.From, readings.To)).SelectMany(slot => slot)
        )
        {
            Keep(number, reading);
        }
    }

    public long? PreviousHour(int operatorId, long firstHour, long hour, Counted only)
    {
        if (lastHours.TryGetValue(operatorId, out var hours) && hours.TryGet(only, out var last))
        {
            if (last <= hour)
            {
                return last >= firstHour ? last : null;
            }

            if (last is null && firstHour >= firstFetchedHour)
            {
                return null;
            }
        }

        return inner.PreviousHour(operatorId, firstHour, hour, only);
    }

    public IEnumerable<StoredReading> NewestFirst(int operatorId, long from, long last)
    {
        if (last > fetchedLast || !newest.TryGetValue(operatorId, out var kept))
        {
            return inner.NewestFirst(operatorId, from, last);
        }

        var inRange = kept.Reverse().Where(reading => reading.Ts.ToUnixMs() >= from && reading.Ts.ToUnixMs() <= last);
        var keptFrom = kept.Count == KeptForEach ? kept.Peek().Ts.ToUnixMs() : fetchedFrom;
        return inRange.Concat(inner.NewestFirst(operatorId, from, Math.Min(last, keptFrom - 1)));
    }

    public long? NextHour(int operatorId, long hour) => inner.NextHour(operatorId, hour);

    public long Horizon() => inner.Horizon();

    public long? NextKey(long key) => inner.NextKey(key);

    public IEnumerable<(long Key, StoredReading Stored)> Between(long firstKey, long lastKey) =>
        inner.Between(firstKey, lastKey);

    public IEnumerable<StoredReading> OldestFirst(int operatorId, long from, long last) =>
        inner.OldestFirst(operatorId, from, last);

    public IEnumerable<StoredReading> LastOfEachSlot(int operatorId, long from, long last) =>
        inner.LastOfEachSlot(operatorId, from, last);

    public void Dispose() => inner.Dispose();

    /// <summary>Fetches each operator's last hours, with a subquery for each so that the index is used.</summary>
    private static Dictionary<int, LastHours> FetchLastHours(MonitorDb db, long firstHour)
    {
        var recent = db.ReadingHours.Where(row => row.Hour >= firstHour);
        var live = recent.Where(row => (row.Counted & Counted.Live) != 0);
        var ofAgents = recent.Where(row => (row.Counted & Counted.Agent) != 0);
        var ofCheckIns = recent.Where(row => (row.Counted & Counted.CheckIn) != 0);
        var ofCameras = recent.Where(row => (row.Counted & Counted.Camera) != 0);
        var all = db.Operators.Select(owner => new LastHours(
            owner.Id,
            live.Where(row => row.OperatorId == owner.Id).Max(row => (long?)row.Hour),
            ofAgents.Where(row => row.OperatorId == owner.Id).Max(row => (long?)row.Hour),
            ofCheckIns.Where(row => row.OperatorId == owner.Id).Max(row => (long?)row.Hour),
            ofCameras.Where(row => row.OperatorId == owner.Id).Max(row => (long?)row.Hour)
        ));
        return all.ToDictionary(hours => hours.Operator);
    }

    private void Keep(int number, StoredReading reading)
    {
        if (!newest.TryGetValue(number, out var kept))
        {
            kept = new Queue<StoredReading>(KeptForEach);
            newest[number] = kept;
        }

        if (kept.Count == KeptForEach)
        {
            kept.Dequeue();
        }

        kept.Enqueue(reading);
    }

    /// <summary>The last hour with each kind of reading. Null where none of the fetched hours has one.</summary>
    private sealed record LastHours(int Operator, long? Live, long? Agent, long? CheckIn, long? Camera)
    {
        /// <summary>False for a kind that was not fetched.</summary>
        public bool TryGet(Counted kind, out long? hour)
        {
            hour = kind switch
            {
                Counted.Live => Live,
                Counted.Agent => Agent,
                Counted.CheckIn => CheckIn,
                _ => Camera,
            };
            return kind is Counted.Live or Counted.Agent or Counted.CheckIn or Counted.Camera;
        }
    }
}
