using System.Data;
using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.EntityFrameworkCore.Metadata;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Storage;

/// <summary>Copies a site from one kind of database into an empty one of the other. It commits only when every row has been read back and found equal.</summary>
internal static class SiteCopy
{
    private static readonly Type[] CopiedApart = [typeof(ReadingRow), typeof(SiteRow), typeof(KeyRow)];

    /// <param name="folder">The SQLite side's, which holds the keys that PostgreSQL keeps in a table.</param>
    public static (long Readings, long OtherRows) Run(Database from, Database to, DataFolder folder)
    {
        using MonitorDb source = from.Connect(),
            target = to.Connect();
        using var snapshot =
            source is PostgresDb ? source.Database.BeginTransaction(IsolationLevel.RepeatableRead) : null;
        using var transaction = target.Database.BeginTransaction();
        (target as PostgresDb)?.Execute("SET LOCAL idle_in_transaction_session_timeout = 0");
        target.ChangeTracker.AutoDetectChangesEnabled = false;

        // Users come before the rows that refer to them.
        var tables = source
            .Model.GetEntityTypes()
            .Where(type => !CopiedApart.Contains(type.ClrType))
            .OrderBy(type => type.GetForeignKeys().Any())
            .ToList();
        if (tables.Exists(table => Rows(target, table).Any()) || target.Readings.Any())
        {
            throw new RefusedException(Refusal.Conflict, $"{to.Place} holds a site already. Name an empty database.");
        }

        foreach (var rows in tables.SelectMany(table => Rows(source, table).Chunk(1000)))
        {
            target.AddRange(rows);
            target.SaveChanges();
            target.ChangeTracker.Clear();
        }

        CopyReadings(source, target);
        CopyKeys(source, target, folder);
        var ids = source.ReadLastIds();
        target.ContinueAfter(
            ids with
            {
                Operator = Math.Max(ids.Operator, source.Audit.Max(row => row.OperatorId) ?? 0),
            }
        );

        var counts = (
            VerifyReadings(source, target),
            tables.Sum(table =>
                Digest(source, table) is var digest && digest == Digest(target, table)
                    ? digest.Count
                    : throw Differs(table.GetTableName()!)
            )
        );
        transaction.Commit();
        return counts;
    }

    private static IEnumerable<object> Rows(MonitorDb db, IEntityType table) =>
        (IEnumerable<object>)
            typeof(SiteCopy)
                .GetMethod(nameof(RowsOf), BindingFlags.Static | BindingFlags.NonPublic)!
                .MakeGenericMethod(table.ClrType)
                .Invoke(null, [db])!;

    private static IQueryable<T> RowsOf<T>(MonitorDb db)
        where T : class => db.Set<T>().AsNoTracking();

    private static void CopyReadings(MonitorDb source, MonitorDb target)
    {
        using var reader = new ReadingReader(source);
        using var writer = target.OpenReadingWriter(isServer: true);
        foreach (var some in reader.Slots(default).SelectMany(slot => slot).Chunk(20_000))
        {
            Array.ForEach(some, row => writer.TryAdd(row.Operator, row.Stored));
            writer.Flush();
        }
    }

    private static void CopyKeys(MonitorDb source, MonitorDb target, DataFolder folder)
    {
        folder.Keys.Create();
        foreach (var key in (source as PostgresDb)?.Keys.ToList() ?? [])
        {
            File.WriteAllText(Path.Combine(folder.Keys.FullName, $"{Path.GetFileName(key.Id)}.xml"), key.Xml);
        }

        (target as PostgresDb)?.Keys.AddRange(
            folder
                .Keys.GetFiles("*.xml")
                .Select(file => new KeyRow(
                    Path.GetFileNameWithoutExtension(file.Name),
                    File.ReadAllText(file.FullName)
                ))
        );
        target.SaveChanges();
    }

    private static long VerifyReadings(MonitorDb source, MonitorDb target)
    {
        using ReadingReader original = new(source),
            copy = new(target);
        var count = 0L;
        return original
            .Slots(default)
            .SelectMany(slot => slot)
            .Select(row => (count++, row).row)
            .SequenceEqual(copy.Slots(default).SelectMany(slot => slot))
            ? count
            : throw Differs("Readings");
    }

    /// <summary>A sum of the rows' hashes, which does not depend on their order.</summary>
    private static (long Count, UInt128 Sum) Digest(MonitorDb db, IEntityType table) =>
        Rows(db, table)
            .Aggregate((Count: 0L, Sum: UInt128.Zero), (digest, row) =>
                (
                    digest.Count + 1,
                    digest.Sum
                        + BitConverter.ToUInt128(
                            SHA256.HashData(
                                JsonSerializer.SerializeToUtf8Bytes(
                                    table
                                        .GetProperties()
                                        .Select(column => Comparable(column.PropertyInfo!.GetValue(row)))
                                )
                            )
                        )
                )
            );

    /// <summary>PostgreSQL keeps neither the character 0, nor a time to better than a microsecond.</summary>
    private static object? Comparable(object? value) =>
        value switch
        {
            string text => text.Replace('\0', '\uFFFD'),
            DateTimeOffset time => time.ToUnixTimeSeconds(),
            _ => value,
        };

    private static RefusedException Differs(string table) =>
        new(
            Refusal.Conflict,
            $"The copy of the table {table} differs from the original, so nothing was kept. Stop whatever writes to it, and try again."
        );
}
