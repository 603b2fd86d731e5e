using Npgsql;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using static OperatorMonitor.Core.Data.ReadingKey;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>Reads many slots in one round trip. Nothing is prepared, so that the planner sees the keys and opens only their partitions.</summary>
internal sealed class PostgresReadingQueries(PostgresDb db) : IReadingQueries
{
    private const string Select = """SELECT "Id", "Kr", "ValidSeconds", "DelayMs", "Arrival" FROM "Readings" """;
    private const string InOrder = """ORDER BY "Id" LIMIT 30000""";

    /// <summary>Most searches backwards end within this many readings.</summary>
    private const int FirstLook = 3;
    private static readonly long EndOfTime = new DateTime(2201, 1, 1, 0, 0, 0, DateTimeKind.Utc).ToUnixMs();

    public long? NextHour(int operatorId, long hour) =>
        db.Number(
            """SELECT min("Hour") FROM "ReadingHours" WHERE "OperatorId" = $1 AND "Hour" >= $2""",
            operatorId,
            hour
        );

    public long? PreviousHour(int operatorId, long hour, Counted only) =>
        db.Number(
            """SELECT max("Hour") FROM "ReadingHours" WHERE "OperatorId" = $1 AND "Hour" <= $2 AND ($3 = 0 OR "Counted" & $3 <> 0)""",
            operatorId,
            hour,
            (int)only
        );

    public long Horizon() => EndOfTime;

    public long? NextKey(long key) =>
        db.Number("""SELECT min("Id") FROM "Readings" WHERE "Id" BETWEEN $1 AND $2""", key, Of(0, Ts(key) + HourMs))
        ?? db.Number("""SELECT min("Id") FROM "Readings" WHERE "Id" >= $1""", key);

    public IEnumerable<(long Key, StoredReading Stored)> Between(long firstKey, long lastKey) =>
        db.Query(
            $"""{Select} WHERE "Id" BETWEEN $1 AND $2 ORDER BY "Id" """,
            row => (row.GetInt64(0), Read(row)),
            firstKey,
            lastKey
        );

    public IEnumerable<StoredReading> OldestFirst(int operatorId, long from, long last) =>
        InSlots("r.*", InOrder, Read, operatorId, from, last).OrderBy(stored => stored.Ts);

    public IEnumerable<StoredReading> NewestFirst(int operatorId, long from, long last)
    {
        var newestFew = $"""ORDER BY "Id" DESC LIMIT {FirstLook}""";
        var first = InSlots("r.*", newestFew, Read, operatorId, from, last, ofAll: newestFew);
        foreach (var reading in first)
        {
            yield return reading;
        }

        foreach (
            var reading in first.Count < FirstLook
                ? []
                : OldestFirst(operatorId, from, first[^1].Ts.ToUnixMs() - 1).Reverse()
        )
        {
            yield return reading;
        }
    }

    public IEnumerable<StoredReading> LastOfEachSlot(int operatorId, long from, long last) =>
        InSlots("r.*", """ORDER BY "Id" DESC LIMIT 1""", Read, operatorId, from, last);

    public IEnumerable<double> KrExtremes(int operatorId, long from, long last) =>
        InSlots(
                """min("Kr"), max("Kr")""",
                InOrder,
                row => row.IsDBNull(0) ? [] : (double[])[row.GetDouble(0), row.GetDouble(1)],
                operatorId,
                from,
                last
            )
            .SelectMany(both => both);

    public void Dispose() { }

    private static StoredReading Read(NpgsqlDataReader row) =>
        StoredReading.Of(row.GetInt64(0), row.GetDouble(1), row.GetInt32(2), row.GetInt64(3), (Arrival)row.GetInt32(4));

    /// <param name="inEach">Ends each slot's query. Its order keeps the planner on the index, even before it has statistics.</param>
    private List<T> InSlots<T>(
        string columns,
        string inEach,
        Func<NpgsqlDataReader, T> read,
        int operatorId,
        long from,
        long last,
        string ofAll = ""
    ) =>
        from > last
            ? []
            : db.Query(
                Invariant(
                    $"""SELECT {columns} FROM generate_series($3, $2, {SlotMs * OperatorsPerSlot}) slot, LATERAL ({Select} WHERE "Id" BETWEEN slot AND slot + {SlotMs - 1} AND "Id" BETWEEN $1 AND $2 {inEach}) r {ofAll}"""
                ),
                read,
                Of(operatorId, from),
                Of(operatorId, last),
                Of(operatorId, SlotStart(from))
            );
}
