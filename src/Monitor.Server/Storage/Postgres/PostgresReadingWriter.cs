using NpgsqlTypes;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Readings;
using static OperatorMonitor.Core.Data.Readings.ReadingKey;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>
/// Gathers a transaction's readings for one COPY. Whether one is stored already is answered from memory where it can
/// be: the server knows each operator's newest. If an import has got there first, the COPY fails, and the writer that
/// replaces this one reads afresh what is stored.
/// </summary>
internal sealed class PostgresReadingWriter(PostgresDb db, bool isServer) : ReadingWriter
{
    /// <summary>To tell whether a reading is stored, an operator's readings are loaded this much at a time.</summary>
    private const long WindowMs = HourMs / 6;
    private const int MaxRecordedHours = 4 * SiteLimits.MaxOperators;
    private readonly PostgresReadingQueries queries = new(db);

    // Since the last flush: the readings that were loaded or added, by key, and what is yet to be sent.
    private readonly Dictionary<long, StoredReading> known = [];
    private readonly HashSet<(int Operator, long Window)> loadedWindows = [];
    private readonly Dictionary<int, (long From, long Until)> emptyHours = [];
    private readonly List<long> unsentKeys = [];
    private readonly HashSet<ReadingHour> unsentHours = [];

    // The server keeps these across flushes, so that it need not write an hour or look for a partition each time.
    private readonly HashSet<ReadingHour> recordedHours = [];
    private readonly HashSet<long> ensuredDays = [];
    private NewestTimes? newest;

    public override StoredReading? AddOrGetExisting(int operatorId, StoredReading reading)
    {
        var ts = reading.Ts.ToUnixMs();
        var key = Of(operatorId, ts);
        var isNewest = isServer && TryAdvanceNewest(operatorId, ts);
        var isInEmptyHour = !isServer && !HasStoredReadings(operatorId, ts / HourMs);
        if (!isNewest && !isInEmptyHour)
        {
            LoadWindowOnce(operatorId, ts / WindowMs);
        }

        if (!known.TryAdd(key, reading))
        {
            return known[key];
        }

        Added++;
        unsentKeys.Add(key);

        var hour = new ReadingHour(operatorId, ts / HourMs, reading.Counted);
        var isNewHour = recordedHours.Add(hour);
        if (isNewHour)
        {
            unsentHours.Add(hour);
        }

        return null;
    }

    public override void Remove(int operatorId, DateTime ts)
    {
        Flush();
        var key = Of(operatorId, ts.ToUnixMs());
        var deleted = db.Execute("""DELETE FROM "Readings" WHERE "Id" = $1""", key);
        Added -= deleted;
    }

    /// <summary>The bounds let the planner open only the partitions concerned.</summary>
    public override void RemoveAll(int operatorId, IEnumerable<DateTime> times)
    {
        var keys = times.Select(ts => Of(operatorId, ts.ToUnixMs())).ToArray();
        if (keys.Length > 0)
        {
            db.Execute(
                """DELETE FROM "Readings" WHERE "Id" = ANY($1) AND "Id" BETWEEN $2 AND $3""",
                keys,
                keys.Min(),
                keys.Max()
            );
        }
    }

    public override void RemoveHour(int operatorId, long hour)
    {
        var start = hour * HourMs;
        var readings = queries.OldestFirst(operatorId, start, start + HourMs - 1);
        RemoveAll(operatorId, readings.Select(stored => stored.Ts));
    }

    public override void Flush()
    {
        if (unsentHours.Count > 0)
        {
            EnsurePartitions();
            SendHours();
        }

        if (unsentKeys.Count > 0)
        {
            SendReadings();
        }

        known.Clear();
        loadedWindows.Clear();
        emptyHours.Clear();
        if (!isServer || recordedHours.Count > MaxRecordedHours)
        {
            recordedHours.Clear();
            ensuredDays.Clear();
        }
    }

    public override void Dispose() { }

    /// <summary>True if the time is after all of the operator's readings. It is their newest from then on.</summary>
    private bool TryAdvanceNewest(int operatorId, long ts)
    {
        newest ??= ReadNewest();
        var newestTs = newest.ByOperator.GetValueOrDefault(operatorId, newest.Floor - 1);
        if (ts <= newestTs)
        {
            return false;
        }

        newest.ByOperator[operatorId] = ts;
        return true;
    }

    private NewestTimes ReadNewest()
    {
        var floor = ReadFloor();
        var sql = Invariant(
            $"""SELECT max("Id") FROM "Readings" WHERE "Id" >= $1 GROUP BY "Id" / {SlotMs} % {OperatorsPerSlot}"""
        );
        var newestKeys = db.Query(sql, row => row.GetInt64(0), Of(0, floor));
        return new NewestTimes(floor, newestKeys.ToDictionary(Operator, Ts));
    }

    /// <summary>The start of the slot before the newest reading's, or before the present if that is earlier.</summary>
    private long ReadFloor()
    {
        if (db.QueryNumber("""SELECT max("Id") FROM "Readings" """) is not { } newestKey)
        {
            return 0;
        }

        var now = TimeProvider.System.Now().ToUnixMs();
        var latest = Math.Min(Ts(newestKey), now);
        return Math.Max(0, SlotStart(latest) - SlotMs);
    }

    /// <summary>One look settles all hours up to their next with readings, so a long log takes few round trips.</summary>
    private bool HasStoredReadings(int operatorId, long hour)
    {
        var isSettled = emptyHours.TryGetValue(operatorId, out var empty) && hour >= empty.From && hour <= empty.Until;
        if (!isSettled)
        {
            var next = queries.NextHour(operatorId, hour) ?? long.MaxValue;
            empty = (hour, next);
            emptyHours[operatorId] = empty;
        }

        return hour == empty.Until;
    }

    private void LoadWindowOnce(int operatorId, long window)
    {
        var isFirstLook = loadedWindows.Add((operatorId, window));
        if (!isFirstLook)
        {
            return;
        }

        var start = window * WindowMs;
        foreach (var stored in queries.OldestFirst(operatorId, start, start + WindowMs - 1))
        {
            var key = Of(operatorId, stored.Ts.ToUnixMs());
            known[key] = stored;
        }
    }

    private void EnsurePartitions()
    {
        foreach (var hour in unsentHours)
        {
            var day = hour.Hour / TimeSpan.HoursPerDay;
            var isNewDay = ensuredDays.Add(day);
            if (isNewDay)
            {
                ReadingDays.Ensure(db, day);
            }
        }
    }

    private void SendHours()
    {
        db.Execute(
            """
            INSERT INTO "ReadingHours" ("OperatorId", "Hour", "Counted")
            SELECT o, h, bit_or(c) FROM unnest($1, $2, $3) AS new(o, h, c) GROUP BY o, h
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
        foreach (var key in unsentKeys)
        {
            var reading = known[key];
            copy.StartRow();
            copy.Write(key, NpgsqlDbType.Bigint);
            copy.Write(reading.Kr, NpgsqlDbType.Double);
            copy.Write(reading.DelayColumn, NpgsqlDbType.Bigint);
            copy.Write(reading.ValidSeconds, NpgsqlDbType.Integer);
            copy.Write((int)reading.Arrival, NpgsqlDbType.Integer);
        }

        copy.Complete();
        unsentKeys.Clear();
    }

    /// <summary>The time of each operator's newest reading. Whoever is not listed has none from the floor on.</summary>
    private sealed record NewestTimes(long Floor, Dictionary<int, long> ByOperator);
}
