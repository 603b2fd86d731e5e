using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Readings;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>
/// The partitions of the readings: one for each UTC day, so that retention drops a table and deletes no rows.
/// </summary>
internal static class ReadingDays
{
    public const long DayMs = 24 * ReadingKey.HourMs;

    /// <summary>Creates the day's partition, unless it exists or the day is in the one that early days share.</summary>
    public static void Ensure(PostgresDb db, long day)
    {
        var table = TableName(day);
        var missing = db.QueryNumber(
            """SELECT 1 FROM "Site" WHERE "FirstDay" <= $1 AND to_regclass($2) IS NULL""",
            day,
            table
        );
        if (missing is null)
        {
            return;
        }

        // Creating it as a partition would wait for readers. Attaching it afterwards does not.
        var create = Invariant(
            $"""
            CREATE TABLE {table} (LIKE "Readings");
            ALTER TABLE "Readings" ATTACH PARTITION {table} FOR VALUES FROM ({FirstKey(day)}) TO ({FirstKey(day + 1)})
            """
        );
        db.Execute(create);
    }

    /// <summary>
    /// Drops the days that lie wholly before the key. Gives the key below which rows are left to delete one by one.
    /// </summary>
    public static long DropBefore(PostgresDb db, long key)
    {
        var firstDay = db.Site.Single().FirstDay;
        var days = db.Query(
            """
            SELECT substr(relname, 10)::date - '1970-01-01'
            FROM pg_inherits JOIN pg_class ON oid = inhrelid
            WHERE inhparent = '"Readings"'::regclass AND relname ~ '^readings_[0-9]{8}$'
            """,
            row => row.GetInt32(0)
        );
        foreach (var day in days.Where(day => FirstKey(day + 1) <= key))
        {
            // A drop that waits for a reader holds up the writer, so it gives up soon. The next sweep tries again.
            db.Execute($"SET LOCAL lock_timeout = 200; DROP TABLE {TableName(day)}");
        }

        return Math.Min(key, FirstKey(firstDay));
    }

    private static long FirstKey(long day) => ReadingKey.Of(0, day * DayMs);

    private static string TableName(long day) => Invariant($"readings_{UnixTime.FromUnixMs(day * DayMs):yyyyMMdd}");
}
