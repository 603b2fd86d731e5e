using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Hosting;

/// <summary>A running server: its claim on the data folder, its database, its turn among the servers, and its application.</summary>
internal sealed class MonitorHost(WebApplication app, Database database, LeaderElection? election, IDisposable claim)
    : IAsyncDisposable
{
    private bool started;

    public ServerAddresses Addresses => Get<ServerAddresses>();

    /// <summary>On PostgreSQL it first stands by until no other server is active. Null if it is stopped meanwhile.</summary>
    public static async Task<MonitorHost?> StartAsync(DataFolder folder, ServerSettings settings, TimeProvider clock)
    {
        var claim = folder.ClaimForServer();
        MonitorHost? host = null;
        try
        {
            folder.KeepToOwner();
            folder.ClearUploads();
            var database = await DatabaseFactory.OpenAsync(folder, settings.DatabaseUrl);
            var election = database is PostgresDatabase shared
                ? shared.LeaderElection = new LeaderElection(shared)
                : null;
            var app = ServerApp.Build(folder, database, settings, clock);
            host = new MonitorHost(app, database, election, claim);
            if (election is not null && !await Standby.WaitAsync(election, database, settings))
            {
                await host.DisposeAsync();
                return null;
            }

            host.started = true;
            await app.StartAsync();
            return host;
        }
        catch (Exception error)
        {
            await (host?.DisposeAsync() ?? ValueTask.CompletedTask);
            claim.Dispose();
            if (ListeningFault(error, settings) is { } fault)
            {
                throw new RefusedException(Refusal.Conflict, fault);
            }

            throw;
        }
    }

    public T Get<T>()
        where T : notnull => app.Services.GetRequiredService<T>();

    public AsyncServiceScope CreateScope() => app.Services.CreateAsyncScope();

    /// <summary>False after Ctrl+C or SIGTERM, and true when another server has taken over.</summary>
    public async Task<bool> WaitForEndAsync()
    {
        var stopped = app.WaitForShutdownAsync();
        var isDeposed = await Task.WhenAny(stopped, election?.Lost ?? stopped) != stopped;
        app.Lifetime.StopApplication();
        await stopped;
        return isDeposed;
    }

    public async ValueTask DisposeAsync()
    {
        if (started && !app.Lifetime.ApplicationStopped.IsCancellationRequested)
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
        election?.Dispose();
        database.Dispose();
        claim.Dispose();
    }

    private static string? ListeningFault(Exception error, ServerSettings settings) =>
        error switch
        {
            IOException { InnerException: AddressInUseException } => error.Message.Contains(
                $"{settings.Mqtt}:",
                StringComparison.Ordinal
            )
                ? $"The MQTT port {settings.Mqtt} is in use. Stop the program that has it, or choose another with --mqtt."
                : $"The HTTP port {settings.Http.FirstOrDefault(endpoint => error.Message.Contains($"{endpoint}:", StringComparison.Ordinal))} is in use. Stop the program that has it, or choose another with --urls.",
            SocketException =>
                $"Cannot listen on {string.Join(" and ", settings.Http.Append(settings.Mqtt))}: {error.Message}. Choose other addresses with --urls and --mqtt.",
            _ => null,
        };
}
