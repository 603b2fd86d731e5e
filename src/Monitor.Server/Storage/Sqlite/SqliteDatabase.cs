using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore.Diagnostics;
using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Server.Storage.Sqlite;

/// <summary>Opens connections to a site's SQLite database, each of them durable: WAL with a full sync at every commit.</summary>
internal sealed class SqliteDatabase : Database
{
    private readonly DataFolder folder;
    private readonly DbContextOptions<SqliteDb> options;
    private readonly string connectionString;

    public SqliteDatabase(DataFolder folder)
    {
        (this.folder, connectionString) = (
            folder,
            new SqliteConnectionStringBuilder { DataSource = folder.DatabaseFile }.ToString()
        );
        options = new DbContextOptionsBuilder<SqliteDb>()
            .UseSqlite(connectionString)
            .AddInterceptors(DurableConnections.Instance)
            .Options;
    }

    public override string Place => folder.DatabaseFile;

    /// <summary>The database as of one moment, whatever its version. It only reads, so writers go on.</summary>
    public static Task CopyAsync(DataFolder folder, string target) => AskAsync(folder, "VACUUM INTO $target", target);

    public static async Task<bool> IsSoundAsync(DataFolder folder)
    {
        try
        {
            return await AskAsync(
                folder,
                "SELECT (SELECT integrity_check FROM pragma_integrity_check) FROM __EFMigrationsHistory"
            )
                is "ok";
        }
        catch (SqliteException error)
            when (error.SqliteErrorCode
                    is SQLitePCL.raw.SQLITE_CORRUPT
                        or SQLitePCL.raw.SQLITE_NOTADB
                        or SQLitePCL.raw.SQLITE_ERROR
            )
        {
            return false;
        }
    }

    public static string? Explain(Exception error) =>
        (error as SqliteException)?.SqliteErrorCode switch
        {
            null or SQLitePCL.raw.SQLITE_CONSTRAINT => null,
            SQLitePCL.raw.SQLITE_FULL => "The disk is full. Free some space.",
            SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_LOCKED => Locked,
            SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB =>
                "The database file is damaged. Restore a backup.",
            _ => $"{error.Message} Check the data folder's disk, its free space and its permissions.",
        };

    public override MonitorDb Connect() => new SqliteDb(options);

    public override string? ExplainFault(Exception error) => ExplainFault(error, Explain);

    public override WriterConnection ConnectWriter() => new SqliteWriter(new SqliteDb(options));

    public override void Dispose()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
    }

    public override async Task MigrateAsync()
    {
        using var claim = await folder.ClaimForMigrationAsync();
        await using var db = Connect();
        var applied = await OutdatedAsync(db);

        // Each time, since a copy that VACUUM INTO made comes without it.
        await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode=WAL");
        if (applied is null)
        {
            return;
        }

        if (applied is [.., var last])
        {
            // Under another name until it is whole, so that a kill cannot leave half a copy that looks like one.
            var copy = Path.Combine(
                Directory.CreateDirectory(folder.Backups).FullName,
                $"before-upgrade-from-{last}.db"
            );
            File.Delete($"{copy}.partial");
            await CopyAsync(folder, $"{copy}.partial");
            File.Move($"{copy}.partial", copy, overwrite: true);
        }

        // We hold the file lock, so a lock row can only be what a killed process left. EF would wait on it for ever.
        await db.Database.ExecuteSqlRawAsync("DROP TABLE IF EXISTS __EFMigrationsLock");
        await db.Database.MigrateAsync();
    }

    private static async Task<object?> AskAsync(DataFolder folder, string sql, string target = "")
    {
        await using var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = folder.DatabaseFile, Pooling = false }.ToString()
        );
        await connection.OpenAsync();
        await using var command = new SqliteCommand(sql, connection)
        {
            Parameters = { new SqliteParameter("$target", target) },
        };
        return await command.ExecuteScalarAsync();
    }

    private sealed class DurableConnections : DbConnectionInterceptor
    {
        public static readonly DurableConnections Instance = new();

        public override void ConnectionOpened(DbConnection connection, ConnectionEndEventData eventData)
        {
            using var command = connection.CreateCommand();
            command.CommandText =
                "PRAGMA busy_timeout=1000; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON; PRAGMA secure_delete=ON; PRAGMA journal_size_limit=67108864";
            command.ExecuteNonQuery();
        }

        public override Task ConnectionOpenedAsync(
            DbConnection connection,
            ConnectionEndEventData eventData,
            CancellationToken cancellationToken = default
        )
        {
            ConnectionOpened(connection, eventData);
            return Task.CompletedTask;
        }
    }
}
