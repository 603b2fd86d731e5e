using Npgsql;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Readings;
using static OperatorMonitor.Core.Data.Readings.ReadingKey;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>
/// Reads many slots in one round trip. Nothing is prepared, so that the planner sees the keys and opens only their
/// partitions.
/// </summary>
internal sealed class PostgresReadingQueries(PostgresDb db) : IReadingQueries
{
    private const string Select = """SELECT "Id", "Kr", "ValidSeconds", "DelayMs", "Arrival" FROM "Readings" """;

    /// <summary>The limit cuts nothing off: an operator has one reading for each millisecond at most.</summary>
    private const string WholeSlotInOrder = """ORDER BY "Id" LIMIT 30000""";

    private static readonly string NotOnTrial = $"""AND "Arrival" <> {Arrival.CameraTrial:D}""";

    /// <summary>Most searches backwards end within this many readings.</summary>
    private const int FirstLook = 3;
    private static readonly long EndOfTime = new DateTime(2201, 1, 1, 0, 0, 0, DateTimeKind.Utc).ToUnixMs();

    public long? NextHour(int operatorId, long hour) =>
        db.QueryNumber(
            """SELECT min("Hour") FROM "ReadingHours" WHERE "OperatorId" = $1 AND "Hour" >= $2""",
            operatorId,
            hour
        );

    public long? PreviousHour(int operatorId, long firstHour, long hour, Counted only) =>
        db.QueryNumber(
            """
            SELECT max("Hour") FROM "ReadingHours"
            WHERE "OperatorId" = $1 AND "Hour" BETWEEN $4 AND $2 AND ($3 = 0 OR "Counted" & $3 <> 0)
            """,
            operatorId,
            hour,
            (int)only,
            firstHour
        );

    public long Horizon() => EndOfTime;

    /// <summary>Looks within the next hour first, which opens two partitions at most.</summary>
    public long? NextKey(long key)
    {
        var anHourLater = Of(0, Ts(key) + HourMs);
        var near = db.QueryNumber(
            """SELECT min("Id") FROM "Readings" WHERE "Id" BETWEEN $1 AND $2""",
            key,
            anHourLater
        );
        return near ?? db.QueryNumber("""SELECT min("Id") FROM "Readings" WHERE "Id" >= $1""", key);
    }

    public IEnumerable<(long Key, StoredReading Stored)> Between(long firstKey, long lastKey) =>
        db.Query(
            $"""{Select} WHERE "Id" BETWEEN $1 AND $2 ORDER BY "Id" """,
            row => (row.GetInt64(0), ReadRow(row)),
            firstKey,
            lastKey
        );

    public IEnumerable<StoredReading> OldestFirst(int operatorId, long from, long last)
    {
        var readings = QuerySlots(WholeSlotInOrder, operatorId, from, last);
        return readings.OrderBy(stored => stored.Ts);
    }

    public IEnumerable<StoredReading> NewestFirst(int operatorId, long from, long last)
    {
        var newestFew = $"""ORDER BY "Id" DESC LIMIT {FirstLook}""";
        var newest = QuerySlots(newestFew, operatorId, from, last, overallClause: newestFew);
        foreach (var reading in newest)
        {
            yield return reading;
        }

        if (newest.Count < FirstLook)
        {
            yield break;
        }

        var older = OldestFirst(operatorId, from, last: newest[^1].Ts.ToUnixMs() - 1);
        foreach (var reading in older.Reverse())
        {
            yield return reading;
        }
    }

    public IEnumerable<StoredReading> LastOfEachSlot(int operatorId, long from, long last) =>
        QuerySlots($"""{NotOnTrial} ORDER BY "Id" DESC LIMIT 1""", operatorId, from, last);

    public void Dispose() { }

    private static StoredReading ReadRow(NpgsqlDataReader row)
    {
        var key = row.GetInt64(0);
        var kr = row.GetDouble(1);
        var validSeconds = row.GetInt32(2);
        var delayMs = row.GetInt64(3);
        var arrival = (Arrival)row.GetInt32(4);
        return StoredReading.Of(key, kr, validSeconds, delayMs, arrival);
    }

    /// <summary>Selects from one operator's readings in each slot of a range, which the SQL calls r.</summary>
    /// <param name="slotClause">
    /// Ends each slot's query. Its order keeps the planner on the index, even before it has statistics.
    /// </param>
    /// <param name="overallClause">Ends the whole query.</param>
    private List<StoredReading> QuerySlots(
        string slotClause,
        int operatorId,
        long from,
        long last,
        string overallClause = ""
    )
    {
        if (from > last)
        {
            return [];
        }

        const long KeysPerSlot = SlotMs * OperatorsPerSlot;
        const long LastOffset = SlotMs - 1;
        var sql = Invariant(
            $"""
            SELECT r.*
            FROM generate_series($3, $2, {KeysPerSlot}) slot,
                 LATERAL ({Select}
                          WHERE "Id" BETWEEN slot AND slot + {LastOffset} AND "Id" BETWEEN $1 AND $2
                          {slotClause}) r
            {overallClause}
            """
        );
        var firstKey = Of(operatorId, from);
        var lastKey = Of(operatorId, last);
        var firstSlotKey = Of(operatorId, SlotStart(from));
        return db.Query(sql, ReadRow, firstKey, lastKey, firstSlotKey);
    }
}
