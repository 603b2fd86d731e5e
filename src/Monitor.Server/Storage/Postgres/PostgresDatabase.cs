using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Npgsql;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>A site in PostgreSQL. An advisory lock lets one transaction write at a time, as SQLite does.</summary>
internal sealed class PostgresDatabase : Database
{
    public const string Example = "postgres://opmon@db.example.org/opmon";

    // Advisory locks belong to one database. The first number is "opmn", to stay clear of other programs'.
    public const string WriteLock = "1869639022, 1",
        LeaderLock = "1869639022, 2",
        MigrationLock = "1869639022, 3";
    private readonly NpgsqlConnectionStringBuilder address;
    private readonly DbContextOptions<PostgresDb> options;

    public PostgresDatabase(string url)
    {
        address = Parse(url);
        options = new DbContextOptionsBuilder<PostgresDb>()
            .UseNpgsql(address.ConnectionString)
            .AddInterceptors(OneWriter.Instance)
            .Options;
    }

    public override string Place => $"postgres://{address.Host}:{address.Port}/{address.Database}";

    /// <summary>Set for a server, and not for a command.</summary>
    public LeaderElection? LeaderElection { get; set; }

    /// <summary>A holder that freezes loses the lock. Commits wait for the disk, whatever the database's own setting.</summary>
    public static string TakeWriteLock(TimeSpan patience) =>
        Invariant(
            $"""
            SET LOCAL lock_timeout = {patience.TotalMilliseconds}; SET LOCAL idle_in_transaction_session_timeout = '30s';
            SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'; SELECT pg_advisory_xact_lock({WriteLock})
            """
        );

    /// <summary>Classes 22 and 23 are about the data.</summary>
    public static string? Explain(Exception error) =>
        error switch
        {
            PostgresException { SqlState: ['2', '2' or '3', ..] } => null,
            PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable } => Locked,
            PostgresException { SqlState: PostgresErrorCodes.DiskFull } =>
                "The database's disk is full. Free some space.",
            PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } =>
                "There is no such database. Create it, empty, with this user as its owner.",
            PostgresException { SqlState: ['2', '8', ..] } =>
                "PostgreSQL refuses the user or the password. Check the address, or set PGPASSWORD.",
            PostgresException refusal => $"PostgreSQL says: {refusal.MessageText}.",
            NpgsqlException { Message: TakenOver } => TakenOver,
            NpgsqlException =>
                $"PostgreSQL cannot be reached: {error.Message.TrimEnd('.')}. Check that it runs, and the network.",
            _ => null,
        };

    public override PostgresDb Connect() => new(options);

    public override string? ExplainFault(Exception error) => ExplainFault(error, Explain);

    public override WriterConnection ConnectWriter() => new PostgresWriter(Connect(), LeaderElection);

    /// <summary>Outside the pool, so that its locks end with it.</summary>
    public NpgsqlConnection ConnectAlone(int patienceSeconds) =>
        new(
            new NpgsqlConnectionStringBuilder(address.ConnectionString)
            {
                Pooling = false,
                CommandTimeout = patienceSeconds,
            }.ConnectionString
        );

    public override Task<bool> MayActAsync() => LeaderElection?.ConfirmAsync() ?? base.MayActAsync();

    public override void Dispose()
    {
        using var db = Connect();
        NpgsqlConnection.ClearPool((NpgsqlConnection)db.Database.GetDbConnection());
    }

    public override async Task MigrateAsync()
    {
        await using var claim = ConnectAlone(patienceSeconds: 0);
        await claim.OpenAsync();
        if (claim.PostgreSqlVersion.Major < 14 || claim.PostgresParameters["server_encoding"] != "UTF8")
        {
            throw new RefusedException(
                Refusal.Unavailable,
                $"{Place} is PostgreSQL {claim.PostgreSqlVersion.Major} in {claim.PostgresParameters["server_encoding"]}. Use version 14 or later, and a database in UTF8."
            );
        }

        await using var take = new NpgsqlCommand($"SELECT pg_advisory_lock({MigrationLock})", claim);
        await take.ExecuteNonQueryAsync();
        await using var db = Connect();
        db.Database.SetCommandTimeout(0);
        if (await OutdatedAsync(db) is not null)
        {
            await db.Database.MigrateAsync();
        }
    }

    /// <summary>An address as psql takes it. The message never quotes it, as it may hold a password.</summary>
    private static NpgsqlConnectionStringBuilder Parse(string url)
    {
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri
                is not { Scheme: "postgres" or "postgresql", Host.Length: > 0, AbsolutePath.Length: > 1, Fragment: "" }
        )
        {
            throw new InvalidInputException(
                "database",
                $"Write it like {Example}. In a password, write @ : / ? # and % as %40 %3A %2F %3F %23 and %25."
            );
        }

        var user = Array.ConvertAll(uri.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        var address = new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(uri.AbsolutePath[1..]),
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            ApplicationName = "opmon",
            MaxPoolSize = 30,
            Timeout = 5,

            // The planner overrates the queries for readings, and would compile each for longer than it runs.
            Options = "-c jit=off",
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var (name, values) in Microsoft.AspNetCore.WebUtilities.QueryHelpers.ParseQuery(uri.Query))
        {
            if (
                name == "sslmode"
                && Enum.TryParse<SslMode>(
                    $"{values}".Replace("-", "", StringComparison.Ordinal),
                    ignoreCase: true,
                    out var mode
                )
            )
            {
                address.SslMode = mode;
            }
            else if (name == "sslrootcert")
            {
                address.RootCertificate = values;
            }
            else
            {
                throw new InvalidInputException(
                    "database",
                    $"Cannot use the parameter '{Excerpt.Of(name)}'. There are sslmode (disable, prefer, require, verify-ca or verify-full) and sslrootcert."
                );
            }
        }

        return address;
    }

    /// <summary>A snapshot for reading asks for repeatable read, and takes no lock.</summary>
    private sealed class OneWriter : DbTransactionInterceptor
    {
        public static readonly OneWriter Instance = new();

        public override DbTransaction TransactionStarted(
            DbConnection connection,
            TransactionEndEventData eventData,
            DbTransaction result
        )
        {
            using var take = new NpgsqlCommand(TakeWriteLock(TimeSpan.FromSeconds(20)), (NpgsqlConnection)connection);
            if (result.IsolationLevel != IsolationLevel.RepeatableRead)
            {
                take.ExecuteNonQuery();
            }

            return result;
        }

        public override ValueTask<DbTransaction> TransactionStartedAsync(
            DbConnection connection,
            TransactionEndEventData eventData,
            DbTransaction result,
            CancellationToken cancellationToken = default
        ) => new(TransactionStarted(connection, eventData, result));
    }
}
