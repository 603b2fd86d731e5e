using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>The partitions of the readings: one for each UTC day, so that retention drops a table and deletes no rows.</summary>
internal static class ReadingDays
{
    public const long DayMs = 24 * ReadingKey.HourMs;

    /// <summary>Attaching a table waits for no reader, as creating it in place would.</summary>
    public static void Ensure(PostgresDb db, long day)
    {
        if (
            db.Number("""SELECT 1 FROM "Site" WHERE "FirstDay" <= $1 AND to_regclass($2) IS NULL""", day, Name(day))
            is not null
        )
        {
            db.Execute(
                Invariant(
                    $"""CREATE TABLE {Name(day)} (LIKE "Readings"); ALTER TABLE "Readings" ATTACH PARTITION {Name(day)} FOR VALUES FROM ({FirstKey(day)}) TO ({FirstKey(day + 1)})"""
                )
            );
        }
    }

    /// <summary>A drop that waits for a reader holds up the writer, so it gives up soon, and the next sweep tries again.</summary>
    public static long DropBefore(PostgresDb db, long key)
    {
        var firstDay = db.Site.Single().FirstDay;
        var days = db.Query(
            """SELECT substr(relname, 10)::date - '1970-01-01' FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = '"Readings"'::regclass AND relname ~ '^readings_[0-9]{8}$'""",
            row => row.GetInt32(0)
        );
        foreach (var day in days.Where(day => FirstKey(day + 1) <= key))
        {
            db.Execute($"SET LOCAL lock_timeout = 200; DROP TABLE {Name(day)}");
        }

        return Math.Min(key, FirstKey(firstDay));
    }

    private static long FirstKey(long day) => ReadingKey.Of(0, day * DayMs);

    private static string Name(long day) => Invariant($"readings_{UnixTime.FromUnixMs(day * DayMs):yyyyMMdd}");
}
