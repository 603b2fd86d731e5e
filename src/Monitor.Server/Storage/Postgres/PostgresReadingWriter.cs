using NpgsqlTypes;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using static OperatorMonitor.Core.Data.ReadingKey;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>
/// Gathers a transaction's readings for one COPY. Whether one is stored already is answered from memory where it can be:
/// the server knows each operator's newest. If an import has got there first, the COPY fails, and a new writer knows better.
/// </summary>
internal sealed class PostgresReadingWriter(PostgresDb db, bool isServer) : ReadingWriter
{
    private readonly PostgresReadingQueries queries = new(db);
    private readonly Dictionary<long, StoredReading> known = [];
    private readonly List<long> unsent = [];
    private readonly HashSet<(int Operator, long Window)> lookedAt = [];
    private readonly HashSet<ReadingHour> notedHours = [],
        unsentHours = [];
    private readonly HashSet<long> days = [];
    private (long Floor, Dictionary<int, long> ByOperator)? newest;

    public override StoredReading? TryAdd(int operatorId, StoredReading reading)
    {
        var ts = reading.Ts.ToUnixMs();
        var (key, window) = (Of(operatorId, ts), ts / (HourMs / 6));
        if (!IsNewest(operatorId, ts) && lookedAt.Add((operatorId, window)))
        {
            foreach (
                var stored in queries.OldestFirst(operatorId, window * (HourMs / 6), ((window + 1) * (HourMs / 6)) - 1)
            )
            {
                known[Of(operatorId, stored.Ts.ToUnixMs())] = stored;
            }
        }

        if (!known.TryAdd(key, reading))
        {
            return known[key];
        }

        Added++;
        unsent.Add(key);
        if (new ReadingHour(operatorId, ts / HourMs, reading.Counted) is var hour && notedHours.Add(hour))
        {
            unsentHours.Add(hour);
        }

        return null;
    }

    public override void Remove(int operatorId, DateTime ts)
    {
        Flush();
        Added -= db.Execute("""DELETE FROM "Readings" WHERE "Id" = $1""", Of(operatorId, ts.ToUnixMs()));
    }

    public override void RemoveHour(int operatorId, long hour) =>
        db.Execute(
            """DELETE FROM "Readings" WHERE "Id" = ANY($1) AND "Id" BETWEEN $2 AND $3""",
            queries
                .OldestFirst(operatorId, hour * HourMs, ((hour + 1) * HourMs) - 1)
                .Select(stored => Of(operatorId, stored.Ts.ToUnixMs()))
                .ToArray(),
            Of(0, hour * HourMs),
            Of(0, (hour + 1) * HourMs)
        );

    public override void Flush()
    {
        if (unsentHours.Count > 0)
        {
            SendHours();
        }

        if (unsent.Count > 0)
        {
            SendReadings();
        }

        known.Clear();
        lookedAt.Clear();
        if (!isServer || notedHours.Count > 4 * SiteLimits.MaxOperators)
        {
            notedHours.Clear();
            days.Clear();
        }
    }

    public override void Dispose() { }

    private bool IsNewest(int operatorId, long ts)
    {
        if (!isServer)
        {
            return false;
        }

        var (floor, byOperator) = newest ??= ReadNewest();
        if (ts <= byOperator.GetValueOrDefault(operatorId, floor - 1))
        {
            return false;
        }

        byOperator[operatorId] = ts;
        return true;
    }

    /// <summary>Whoever is not listed has nothing from the floor on.</summary>
    private (long Floor, Dictionary<int, long> ByOperator) ReadNewest()
    {
        var floor = db.Number("""SELECT max("Id") FROM "Readings" """) is { } key
            ? Math.Max(0, SlotStart(Math.Min(Ts(key), TimeProvider.System.Now().ToUnixMs())) - SlotMs)
            : 0;
        return (
            floor,
            db.Query(
                    Invariant(
                        $"""SELECT max("Id") FROM "Readings" WHERE "Id" >= $1 GROUP BY "Id" / {SlotMs} % {OperatorsPerSlot}"""
                    ),
                    row => row.GetInt64(0),
                    Of(0, floor)
                )
                .ToDictionary(Operator, Ts)
        );
    }

    private void SendHours()
    {
        foreach (var hour in unsentHours.Where(hour => days.Add(hour.Hour / 24)))
        {
            ReadingDays.Ensure(db, hour.Hour / 24);
        }

        db.Execute(
            """
            INSERT INTO "ReadingHours" ("OperatorId", "Hour", "Counted") SELECT o, h, bit_or(c) FROM unnest($1, $2, $3) AS new(o, h, c) GROUP BY o, h
            ON CONFLICT ("OperatorId", "Hour") DO UPDATE SET "Counted" = "ReadingHours"."Counted" | excluded."Counted"
            """,
            unsentHours.Select(hour => hour.OperatorId).ToArray(),
            unsentHours.Select(hour => hour.Hour).ToArray(),
            unsentHours.Select(hour => (int)hour.Counted).ToArray()
        );
        unsentHours.Clear();
    }

    private void SendReadings()
    {
        using var copy = db.Connection.BeginBinaryImport(
            """COPY "Readings" ("Id", "Kr", "DelayMs", "ValidSeconds", "Arrival") FROM STDIN (FORMAT BINARY)"""
        );
        foreach (var key in unsent)
        {
            var reading = known[key];
            copy.StartRow();
            copy.Write(key, NpgsqlDbType.Bigint);
            copy.Write(reading.Kr, NpgsqlDbType.Double);
            copy.Write(reading.ArrivedAt.ToUnixMs() - Ts(key), NpgsqlDbType.Bigint);
            copy.Write(reading.ValidSeconds, NpgsqlDbType.Integer);
            copy.Write((int)reading.Arrival, NpgsqlDbType.Integer);
        }

        copy.Complete();
        unsent.Clear();
    }
}
