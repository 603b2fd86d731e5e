using Npgsql;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>Debian's PostgreSQL on a loopback port, with a folder of its own and its usual settings.</summary>
internal sealed class Postgres : IDisposable
{
    private const string Password = "p@ss word";
    private static readonly string Programs = Environment.GetEnvironmentVariable("OPMON_TEST_POSTGRES")
        ?? Directory
            .GetDirectories("/usr/lib/postgresql")
            .Select(version => $"{version}/bin")
            .Where(folder => File.Exists($"{folder}/initdb"))
            .Max()!;

    private static readonly string? MoreOptions = Environment.GetEnvironmentVariable("OPMON_TEST_POSTGRES_OPTIONS");

    private static readonly Lazy<Task<Postgres>> OneForAll = new(async () =>
    {
        var shared = await StartNewAsync();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => shared.Dispose();
        return shared;
    });

    private readonly string folder = Path.Combine(Path.GetTempPath(), $"opmon-postgres-{Guid.NewGuid():N}");
    private readonly int port = Ports.Free();
    private int databases;

    /// <summary>For tests that leave the server itself alone.</summary>
    public static Task<Postgres> Shared => OneForAll.Value;

    public static async Task<Postgres> StartNewAsync()
    {
        var postgres = new Postgres();
        await RunAsync(
            "initdb",
            "--no-sync",
            "-U",
            "postgres",
            "-E",
            "UTF8",
            "--auth-local=trust",
            "--auth-host=scram-sha-256",
            "-D",
            postgres.folder
        );
        await postgres.StartAsync();
        postgres.Administer($"CREATE USER opmon PASSWORD '{Password}'");
        postgres.Administer("CREATE DATABASE migrated OWNER opmon");
        (await DatabaseFactory.OpenAsync(null!, postgres.UrlOf("migrated"))).Dispose();
        return postgres;
    }

    /// <summary>Gives the address of a new database, whose owner has no other privilege.</summary>
    public string NewDatabase(bool migrated = true)
    {
        var name = $"site{Interlocked.Increment(ref databases)}";
        Administer($"CREATE DATABASE {name} OWNER opmon TEMPLATE {(migrated ? "migrated" : "template0")}");
        return UrlOf(name);
    }

    public string UrlOf(string name) => $"postgres://opmon:{Uri.EscapeDataString(Password)}@127.0.0.1:{port}/{name}";

    /// <summary>The superuser's, after running the statement.</summary>
    public NpgsqlConnection Open(string sql, string? url = null)
    {
        var connection = new NpgsqlConnection(
            $"Host={folder};Port={port};Username=postgres;Pooling=false;Database={url?.Split('/')[^1]}"
        );
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
        return connection;
    }

    public string Administer(string sql, string? url = null)
    {
        using var connection = Open("SELECT 1", url);
        using var command = new NpgsqlCommand(sql, connection);
        return $"{command.ExecuteScalar()}";
    }

    public Task StartAsync() =>
        RunAsync(
            "pg_ctl",
            "start",
            "-w",
            "-D",
            folder,
            "-l",
            $"{folder}/log",
            "-o",
            $"-p {port} -h 127.0.0.1 -k {folder} {MoreOptions}"
        );

    /// <summary>Gives the file of its certificate, which is self-signed.</summary>
    public async Task<string> UseTlsAsync()
    {
        TestCertificate.WriteTo(folder);
        var key = Path.Combine(folder, "key.pem");
        (
            await Child.RunAsync("sh", ["-c", "chown --reference=\"$0\" \"$1\" && chmod 600 \"$1\"", folder, key])
        ).WithStatus(0);
        Administer("ALTER SYSTEM SET ssl_cert_file = 'cert.pem'");
        Administer("ALTER SYSTEM SET ssl_key_file = 'key.pem'");
        Administer("ALTER SYSTEM SET ssl = on");
        Administer("SELECT pg_reload_conf()");
        await Patience.UntilAsync(() => Administer("SHOW ssl") == "on");
        return Path.Combine(folder, "cert.pem");
    }

    /// <summary>Without a checkpoint, so that the next start has to recover.</summary>
    public Task CrashAsync() => RunAsync("pg_ctl", "stop", "-m", "immediate", "-D", folder);

    public void Dispose()
    {
        if (File.Exists($"{folder}/postmaster.pid"))
        {
            Task.Run(CrashAsync).Wait();
        }

        Directory.Delete(folder, recursive: true);
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private static async Task RunAsync(string program, params string[] arguments)
    {
        var finished = await (
            Environment.IsPrivilegedProcess
                ? Child.RunAsync(
                    "setpriv",
                    ["--reuid=postgres", "--regid=postgres", "--clear-groups", $"{Programs}/{program}", .. arguments]
                )
                : Child.RunAsync($"{Programs}/{program}", arguments)
        );
        Assert.True(finished.Status == 0, finished.Output + finished.Error);
    }
}
