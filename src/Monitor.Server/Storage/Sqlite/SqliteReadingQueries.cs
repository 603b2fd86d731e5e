using OperatorMonitor.Core.Data.Readings;
using static OperatorMonitor.Core.Data.Readings.ReadingKey;

namespace OperatorMonitor.Server.Storage.Sqlite;

/// <summary>Reads slot by slot, so that no read stays open for long.</summary>
internal sealed class SqliteReadingQueries(SqliteDb db) : IReadingQueries
{
    public const string Select = "SELECT Id, Kr, ValidSeconds, DelayMs, Arrival FROM Readings";
    private readonly PreparedStatement forwards = new(db, $"{Select} WHERE Id BETWEEN ?1 AND ?2 ORDER BY Id");
    private readonly PreparedStatement backwards = new(db, $"{Select} WHERE Id BETWEEN ?1 AND ?2 ORDER BY Id DESC");
    private readonly PreparedStatement nextHour = new(
        db,
        "SELECT Hour FROM ReadingHours WHERE OperatorId = ?1 AND Hour >= ?2 ORDER BY Hour LIMIT 1"
    );
    private readonly PreparedStatement previousHour = new(
        db,
        """
        SELECT Hour FROM ReadingHours
        WHERE OperatorId = ?1 AND Hour BETWEEN ?4 AND ?2 AND (?3 = 0 OR Counted & ?3)
        ORDER BY Hour DESC LIMIT 1
        """
    );
    private readonly PreparedStatement newestKey = new(db, "SELECT Id FROM Readings ORDER BY Id DESC LIMIT 1");
    private readonly PreparedStatement nextKey = new(db, "SELECT Id FROM Readings WHERE Id >= ?1 ORDER BY Id LIMIT 1");

    /// <summary>The row that a statement which begins with <see cref="Select"/> stands on.</summary>
    public static StoredReading ReadRow(PreparedStatement row)
    {
        var key = row.Integer(0);
        var kr = row.Real(1);
        var validSeconds = (int)row.Integer(2);
        var delayMs = row.Integer(3);
        var arrival = (Arrival)row.Integer(4);
        return StoredReading.Of(key, kr, validSeconds, delayMs, arrival);
    }

    public long? NextHour(int operatorId, long hour) => nextHour.Bind(operatorId, hour).First();

    public long? PreviousHour(int operatorId, long firstHour, long hour, Counted only) =>
        previousHour.Bind(operatorId, hour, (long)only, firstHour).First();

    /// <summary>The end of the newest slot, or -1 if there are no readings.</summary>
    public long Horizon() => newestKey.First() is { } key ? SlotEnd(Ts(key)) : -1;

    public long? NextKey(long key) => nextKey.Bind(key).First();

    public IEnumerable<(long Key, StoredReading Stored)> Between(long firstKey, long lastKey) =>
        Rows(forwards, (firstKey, lastKey)).Select(stored => (forwards.Integer(0), stored));

    /// <summary>The first key past a run shows the next slot that holds anything, so empty ones cost nothing.</summary>
    public IEnumerable<StoredReading> OldestFirst(int operatorId, long from, long last)
    {
        var start = from;
        while (start <= last)
        {
            var lastKey = Of(operatorId, Math.Min(last, SlotEnd(start)));
            var nextStart = long.MaxValue;
            foreach (var stored in Rows(forwards, (Of(operatorId, start), long.MaxValue)))
            {
                var key = forwards.Integer(0);
                if (key > lastKey)
                {
                    nextStart = Math.Max(SlotEnd(start) + 1, SlotStart(Ts(key)));
                    break;
                }

                yield return stored;
            }

            start = nextStart;
        }
    }

    public IEnumerable<StoredReading> NewestFirst(int operatorId, long from, long last)
    {
        var end = last;
        while (end >= from)
        {
            var firstKey = Of(operatorId, Math.Max(from, SlotStart(end)));
            var nextEnd = long.MinValue;
            foreach (var stored in Rows(backwards, (0, Of(operatorId, end))))
            {
                var key = backwards.Integer(0);
                if (key < firstKey)
                {
                    nextEnd = Math.Min(SlotStart(end) - 1, SlotEnd(Ts(key)));
                    break;
                }

                yield return stored;
            }

            end = nextEnd;
        }
    }

    public IEnumerable<StoredReading> LastOfEachSlot(int operatorId, long from, long last) =>
        Runs(operatorId, from, last).SelectMany(run => Rows(backwards, run).Where(reading => !reading.IsTrial).Take(1));

    public void Dispose()
    {
        forwards.Dispose();
        backwards.Dispose();
        nextHour.Dispose();
        previousHour.Dispose();
        newestKey.Dispose();
        nextKey.Dispose();
    }

    /// <summary>The last millisecond of the slot that holds this time.</summary>
    private static long SlotEnd(long ts) => SlotStart(ts) + SlotMs - 1;

    /// <summary>The first and last key of the part of each slot that lies in the range.</summary>
    private static IEnumerable<(long First, long Last)> Runs(int operatorId, long from, long last)
    {
        var start = from;
        while (start <= last)
        {
            var slotEnd = SlotEnd(start);
            var end = Math.Min(last, slotEnd);
            yield return (Of(operatorId, start), Of(operatorId, end));
            start = slotEnd + 1;
        }
    }

    private static IEnumerable<StoredReading> Rows(PreparedStatement query, (long First, long Last) keys)
    {
        query.Bind(keys.First, keys.Last);
        try
        {
            while (query.Step())
            {
                yield return ReadRow(query);
            }
        }
        finally
        {
            query.Reset();
        }
    }
}
