using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace OperatorMonitor.Benchmarks;

/// <summary>Compares keys for the readings table at 10 M rows: 350 operators, 1 Hz, 8 hours.</summary>
internal static class LayoutBenchmark
{
    private const int Operators = 350;
    private const int ShiftSeconds = 8 * 3600;
    private const int TimedSeconds = 240;
    private const long Start = 1_773_720_000_000;
    private const string Values =
        "Kr REAL NOT NULL, ValidSeconds INTEGER NOT NULL, DelayMs INTEGER NOT NULL, Flags INTEGER NOT NULL";

    private sealed record Layout(string Name, string Table, string Key, string Shift);

    public static void Run()
    {
        Console.WriteLine(
            "| key | inserts/s | one operator's shift, ms | bytes a reading |\n| --- | --- | --- | --- |"
        );
        foreach (
            var layout in (Layout[])
                [
                    Plain("Ts, Operator"),
                    Plain("Operator, Ts"),
                    Slotted(60),
                    Slotted(15),
                    Packed(60),
                    Packed(30),
                    Packed(15),
                ]
        )
        {
            var folder = Directory.CreateTempSubdirectory("opmon-layout-");
            try
            {
                Measure(layout, Path.Combine(folder.FullName, "readings.db"));
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }
    }

    private static Layout Plain(string key) =>
        new(
            $"({key.ToLowerInvariant()})",
            $"(Ts INTEGER, Operator INTEGER, {Values}, PRIMARY KEY ({key})) WITHOUT ROWID",
            "$ts, $operator",
            "SELECT Ts, Kr FROM R WHERE Operator = $operator AND Ts >= $from AND Ts < $to"
        );

    private static Layout Slotted(int seconds) =>
        new(
            $"({seconds} s slot, operator, offset)",
            $"(Slot INTEGER, Operator INTEGER, Offset INTEGER, {Values}, PRIMARY KEY (Slot, Operator, Offset)) WITHOUT ROWID",
            $"$ts / {seconds}000, $operator, $ts % {seconds}000",
            $"{Slots(seconds)} SELECT Slot * {seconds}000 + Offset, Kr FROM S CROSS JOIN R ON Slot = n AND Operator = $operator"
        );

    private static Layout Packed(int seconds)
    {
        var first = $"(n * 1000000 + $operator) * {seconds}000";
        return new(
            $"{seconds} s slot, operator and offset in one integer",
            $"(Id INTEGER PRIMARY KEY, {Values})",
            $"($ts / {seconds}000 * 1000000 + $operator) * {seconds}000 + $ts % {seconds}000",
            $"{Slots(seconds)} SELECT Id, Kr FROM S CROSS JOIN R ON Id >= {first} AND Id < {first} + {seconds}000"
        );
    }

    private static string Slots(int seconds) =>
        $"WITH RECURSIVE S(n) AS (SELECT $from / {seconds}000 UNION ALL SELECT n + 1 FROM S WHERE n < ($to - 1) / {seconds}000)";

    private static void Measure(Layout layout, string path)
    {
        using var database = new SqliteConnection($"Data Source={path};Pooling=false");
        database.Open();
        Execute(
            database,
            $"PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF; PRAGMA cache_size=-16000; CREATE TABLE R {layout.Table}"
        );
        Insert(database, layout, 0, ShiftSeconds, secondsPerCommit: 300);

        Execute(database, "PRAGMA wal_checkpoint(TRUNCATE); PRAGMA synchronous=FULL");
        var bytes = new FileInfo(path).Length / (double)(Operators * ShiftSeconds);
        var rate =
            Operators
            * TimedSeconds
            / MedianSeconds(run => Insert(database, layout, ShiftSeconds + (run * TimedSeconds), TimedSeconds, 1));
        var shift = MedianSeconds(run => ReadShift(database, layout, 100 * (run + 1)));
        Console.WriteLine(
            FormattableString.Invariant($"| {layout.Name} | {rate:N0} | {shift * 1000:N0} | {bytes:F1} |")
        );
    }

    private static void Insert(
        SqliteConnection database,
        Layout layout,
        int firstSecond,
        int seconds,
        int secondsPerCommit
    )
    {
        var random = new Random(firstSecond);
        using var insert = database.CreateCommand();
        insert.CommandText = $"INSERT INTO R VALUES ({layout.Key}, $kr, 60, 5, 0)";
        var ts = insert.Parameters.Add("$ts", SqliteType.Integer);
        var who = insert.Parameters.Add("$operator", SqliteType.Integer);
        var kr = insert.Parameters.Add("$kr", SqliteType.Real);
        for (var second = firstSecond; second < firstSecond + seconds; second += secondsPerCommit)
        {
            Execute(database, "BEGIN");
            for (var row = 0; row < Operators * secondsPerCommit; row++)
            {
                // Agents do not report in the order of their numbers.
                who.Value = 1 + (row * 151 % Operators);
                ts.Value = Start + (second * 1000L) + (row * 1000L / Operators);
                kr.Value = random.NextDouble();
                insert.ExecuteNonQuery();
            }

            Execute(database, "COMMIT");
        }
    }

    private static void ReadShift(SqliteConnection database, Layout layout, int who)
    {
        using var select = database.CreateCommand();
        select.CommandText = layout.Shift;
        select.Parameters.AddWithValue("$operator", who);
        select.Parameters.AddWithValue("$from", Start);
        select.Parameters.AddWithValue("$to", Start + (ShiftSeconds * 1000L));
        using var rows = select.ExecuteReader();
        var count = 0;
        while (rows.Read())
        {
            count += rows.GetInt64(0) > 0 && rows.GetDouble(1) >= 0 ? 1 : 0;
        }

        if (count != ShiftSeconds)
        {
            throw new InvalidOperationException($"{layout.Name} gave {count} readings, not {ShiftSeconds}.");
        }
    }

    private static double MedianSeconds(Action<int> work) =>
        Enumerable
            .Range(0, 3)
            .Select(run =>
            {
                var started = Stopwatch.GetTimestamp();
                work(run);
                return Stopwatch.GetElapsedTime(started).TotalSeconds;
            })
            .Order()
            .ElementAt(1);

    private static void Execute(SqliteConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
