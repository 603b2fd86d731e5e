using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Hosting;

/// <summary>A server that waits for its turn. It only tells load balancers that it is alive and not ready.</summary>
internal static class Standby
{
    /// <summary>True when it is this server's turn, and false if it is stopped first.</summary>
    public static async Task<bool> WaitAsync(LeaderElection election, Database database, ServerSettings settings)
    {
        election.Start();
        if (await Task.WhenAny(election.Won, election.Waiting) == election.Won)
        {
            return true;
        }

        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                foreach (var endpoint in settings.Http)
                {
                    kestrel.Listen(endpoint, listener =>
                        ServerCertificate.Protect(listener, settings.Certificate, isHttp: true)
                    );
                }
            });
        await using var app = builder.Build();
        app.Run(http => Answer(http, election.Fault));
        await app.StartAsync();
        WarmUp(database);
        Console.WriteLine($"Standing by: another server is active on {database.Place}.");

        var stopped = app.WaitForShutdownAsync();
        var isOurTurn = await Task.WhenAny(stopped, election.Won) != stopped;
        app.Lifetime.StopApplication();
        await stopped;
        return isOurTurn;
    }

    /// <summary>A browser that lands here asks again, until the load balancer sends it to the active server.</summary>
    private static Task Answer(HttpContext http, string? fault)
    {
        if (http.Request.Path.Value!.EndsWith("/healthz", StringComparison.Ordinal))
        {
            return http.Response.WriteAsync("alive");
        }

        (http.Response.StatusCode, http.Response.Headers["Refresh"], http.Response.Headers.RetryAfter) = (
            StatusCodes.Status503ServiceUnavailable,
            "2",
            "2"
        );
        return http.Response.WriteAsJsonAsync(
            new
            {
                title = "Standby",
                status = 503,
                detail = fault is null
                    ? "NOT LIVE: this server stands by, and another is active."
                    : "NOT LIVE: this server cannot reach its database. Its log says why.",
            },
            options: null,
            "application/problem+json"
        );
    }

    /// <summary>Most of a start goes to compiling these queries, so that is done before it is urgent.</summary>
    private static void WarmUp(Database database)
    {
        try
        {
            using var db = database.Connect();
            SiteCatalog.Load(db);
            OperatorLoader.LoadOperators(database, new RevisionCache(database), TimeProvider.System.Now());
        }
        catch (Exception error) when (error is KeyNotFoundException || database.IsStoreFault(error))
        {
            // The database is away, or the active server changed it under us. The takeover reads it again.
        }
    }
}
