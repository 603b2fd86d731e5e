using System.Diagnostics;

namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>Faults of PostgreSQL, and of the active one of two servers, under load.</summary>
internal static class ClusterFaults
{
    /// <summary>
    /// A crash of the database, and then a commit that reaches the disk while its answer never reaches the server.
    /// </summary>
    public static async Task<string> DatabaseRestartAsync()
    {
        using var postgres = await Postgres.StartNewAsync();
        using var server = await ServerProcess.StartNewAsync("--database", postgres.NewDatabase());
        using var drill = Drill.Start(server);
        await drill.GoOnAsync();
        await postgres.CrashAsync();
        await server.BecomesAsync(HttpStatusCode.ServiceUnavailable);
        await postgres.StartAsync();
        await drill.GoOnAsync();

        // With a replica that does not exist, a commit is written and then waits.
        const string Waiting = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'";
        using var agent = await server.ConnectAsync();
        for (var round = 0; round < 3; round++)
        {
            postgres.Administer("ALTER SYSTEM SET synchronous_standby_names = 'nobody'");
            postgres.Administer("SELECT pg_reload_conf()");
            await Patience.UntilAsync(() => postgres.Administer($"SELECT count(*) {Waiting}") != "0");
            var undated = agent.SendAsync("undated", 0.63);
            foreach (var _ in Enumerable.Range(0, 2))
            {
                await Patience.UntilAsync(() =>
                    postgres.Administer($"SELECT count(pg_terminate_backend(pid, 5000)) {Waiting}") != "0"
                );
            }

            postgres.Administer("ALTER SYSTEM RESET synchronous_standby_names");
            postgres.Administer("SELECT pg_reload_conf()");
            await undated;
        }

        await drill.GoOnAsync();
        Assert.Equal(
            (0, 3, "critical"),
            (
                drill.Load.Drops,
                (await server.Api.KrsAsync("undated")).Count,
                await server.Api.OperatorStatusAsync("undated")
            )
        );
        return await drill.CheckAsync();
    }

    /// <summary>
    /// The first server is killed and started again. Then the second is frozen, and thawed after the first has taken
    /// over.
    /// </summary>
    public static async Task<string> TakeoversAsync()
    {
        using var broker = await Mosquitto.StartAsDocumentedAsync();
        await using var receiver = await Receiver.StartAsync();
        using var first = await ServerProcess.StartNewAsync(
            "--database",
            (await Postgres.Shared).NewDatabase(),
            "--broker",
            broker.Url
        );
        using var second = await first.StartStandbyAsync();
        using var proxy = new Haproxy(first, second);

        // The tired operators send one reading each, so a long run ends with no-data alarms, which are sent in groups.
        await first.Api.PutAsync(
            "channels/all",
            $$"""{"type":"webhook","kinds":["performance","system"],"url":"{{receiver.Url("all")}}"}"""
        );
        using var supervisor = await CreateAdministratorAsync(first);
        await Patience.UntilAsync(() => broker.Process.Error.Contains(" as opmon "));
        using var drill = new Drill(first, broker.Port, Mosquitto.Password, paced: true);

        async Task<double> TakeOverAsync(ServerProcess from, ServerProcess to, string signal)
        {
            await Patience.UntilAsync(async () => await from.Api.MetricAsync("opmon_readings_stored_total") > 1000);
            Assert.Equal(
                (HttpStatusCode.ServiceUnavailable, HttpStatusCode.OK),
                (await to.Api.StatusAsync("/readyz"), await to.Api.StatusAsync("/healthz"))
            );
            var started = Stopwatch.GetTimestamp();
            await from.Process.SignalAsync(signal);
            await to.BecomesAsync(HttpStatusCode.OK);
            await Patience.UntilAsync(async () => await to.Api.MetricAsync("opmon_readings_stored_total") > 0);
            var took = Stopwatch.GetElapsedTime(started).TotalSeconds;
            await proxy.ServesAsync(supervisor, "account");
            return took;
        }

        var afterKill = await TakeOverAsync(first, second, "KILL");
        await first.StartAsync(until: "Standing by");
        var afterFreeze = await TakeOverAsync(second, first, "STOP");
        await second.Process.SignalAsync("CONT");
        await second.Process.PrintedAsync("(?s)(Data:.*Standing by)");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await second.Api.StatusAsync("/readyz"));

        await drill.Load.FinishAsync();
        using (var last = await broker.ConnectAsync())
        {
            await last.SendAsync("last", 0.63);
        }

        await Patience.UntilAsync(async () =>
            await first.Api.StatusAsync("operators/last") == HttpStatusCode.OK
            && (await first.Api.ListAsync("deliveries")).TrueForAll(row => row.Text("state") == "sent")
        );

        // A message that was on its way when its sender died or froze is sent again, under the same key.
        var told = receiver.TakeAll("all").Where(message => !message.Summary.Contains("system")).ToList();
        var once = told.DistinctBy(message => message.Headers["X-Opmon-Delivery"]).ToList();

        // A message of a burst also lists the alarms of the bursts before it.
        var alerts = once.SelectMany(message => message.Summary.Split(" + ")).Distinct();
        Assert.Equal(once.Count, once.DistinctBy(message => message.Summary).Count());
        Assert.Equal(
            (await first.Api.ListAsync("alarms"))
                .Where(alarm => alarm.Text("kind") == "performance")
                .Select(alarm => $"firing {alarm.Text("operator")} performance critical")
                .Order(),
            alerts.Order()
        );
        Assert.InRange(told.Count - once.Count, 0, 2);
        return Invariant(
            $"storing again {afterKill:0.0} s after the kill and {afterFreeze:0.0} s after the freeze; {await drill.CheckAsync()}"
        );
    }

    /// <summary>Follows the printed link as a browser would, and gives a client with the cookie.</summary>
    private static async Task<HttpClient> CreateAdministratorAsync(ServerProcess server)
    {
        var (browser, link) = (
            new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false }),
            await server.Process.PrintedAsync(@"(http\S+setup\S+)\n")
        );
        var fields = System
            .Text.RegularExpressions.Regex.Matches(
                await browser.GetStringAsync(link),
                """<input[^>]* name="([^"]+)"(?:[^>]* value="([^"]+)")?"""
            )
            .Select(field =>
                KeyValuePair.Create(
                    field.Groups[1].Value,
                    field.Groups[2].Success ? field.Groups[2].Value : "correct horse battery"
                )
            );
        using var form = new FormUrlEncodedContent(fields);
        Assert.Equal(HttpStatusCode.Redirect, (await browser.PostAsync(link, form)).StatusCode);
        return browser;
    }
}
