using System.Diagnostics;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>Readings stored by the server, beside messages that Mosquitto acknowledges and throws away.</summary>
internal static class Throughput
{
    private const int Operators = 1000;
    private const int Rounds = 5;

    // More than one round can deliver.
    private const int BacklogSeconds = 10_000;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1.5),
        Measured = TimeSpan.FromSeconds(3);

    public static async Task RunAsync()
    {
        using var mosquitto = await Mosquitto.StartNewAsync(broker =>
            $"listener {broker.Port} 127.0.0.1\npassword_file {broker.Folder}/passwords\npersistence false\nconnection_messages false\nset_tcp_nodelay true"
        );
        await using var site = await WorkingSite.StartAsync(ServerBuild.Current, Operators);

        // Its readings would upset the count of what was stored.
        await site.StopReportingAsync();
        var released = ServerBuild.OldAndNew.Find(build => build.IsReleased);
        using var old = released is null ? null : await ServerProcess.StartNewAsync(released);
        List<ServerProcess> servers = old is null ? [site.Server] : [old, site.Server];

        // This registers the operators, and lets the JIT finish.
        foreach (var server in servers.Concat(servers))
        {
            await MeasureAsync(server, Operators, window: 1, new Traffic(Operators, Operators).Flood);
        }

        Shape many = new(Operators, Window: 1, _ => new Traffic(Operators, Operators).Flood);
        Shape gateway = new(Connections: 1, Window: 100, _ => new Traffic(Operators, 1).Flood);
        Shape backlog = new(Connections: 10, Window: 4, BacklogOfRound);
        await CompareAsync("Live readings, 1,000 connections, one in flight each", many, many, target: 0.8);
        await CompareAsync("Live readings, one connection, 100 in flight", gateway, gateway, target: 1);
        await CompareAsync("Backlog in arrays of 500, beside Mosquitto as in the first row", backlog, many, target: 4);

        async Task CompareAsync(string work, Shape ours, Shape theirs, double target)
        {
            var rates = servers.ToDictionary(server => server, _ => new List<Rate>());
            List<Rate> ofMosquitto = [];
            for (var round = 0; round < Rounds; round++)
            {
                foreach (var server in servers)
                {
                    rates[server].Add(await MeasureAsync(server, ours.Connections, ours.Window, ours.Traffic(round)));
                }

                using var load = new LoadGenerator(
                    mosquitto.Port,
                    Mosquitto.Password,
                    theirs.Connections,
                    theirs.Window,
                    theirs.Traffic(round)
                );
                ofMosquitto.Add(await MeasureAsync(load, mosquitto.Process));
            }

            foreach (var server in servers)
            {
                Report($"{work} ({server.Build.Name})", Rate.Median(rates[server]), Rate.Median(ofMosquitto), target);
            }
        }
    }

    /// <summary>
    /// What the server counts as stored must cover what it acknowledged, so that a rejection cannot pass for speed.
    /// </summary>
    public static async Task<Rate> MeasureAsync(
        ServerProcess server,
        int connections,
        int window,
        Func<int, Publish?> next
    )
    {
        var before = await server.Api.MetricAsync("opmon_readings_stored_total");
        using var load = new LoadGenerator(server.MqttPort, server.Password, connections, window, next);
        var rate = await MeasureAsync(load, server.Process);
        var stored = await server.Api.MetricAsync("opmon_readings_stored_total") - before;
        return stored == load.Readings
            ? rate
            : throw new InvalidOperationException($"{load.Readings} readings were acknowledged, and {stored} stored.");
    }

    private static async Task<Rate> MeasureAsync(LoadGenerator load, Child broker)
    {
        await Patience.UntilAsync(() => load.Readings >= 5 * Operators);
        await Task.Delay(WarmUp);
        var (started, readings, own, processor) = (
            Stopwatch.GetTimestamp(),
            load.Readings,
            Environment.CpuUsage.TotalTime,
            broker.ProcessorTime
        );
        await Task.Delay(Measured);
        var took = Stopwatch.GetElapsedTime(started);
        var rate = new Rate(
            (load.Readings - readings) / took.TotalSeconds,
            (Environment.CpuUsage.TotalTime - own) / took,
            (broker.ProcessorTime - processor) / took
        );
        await load.FinishAsync();
        return load.Drops == 0 ? rate : throw new InvalidOperationException("The broker dropped a connection.");
    }

    private static Func<int, Publish?> BacklogOfRound(int round)
    {
        var traffic = new Traffic(Operators, 10);
        return connection => traffic.Backlog(connection, BacklogSeconds * (round + 2));
    }

    private static void Report(string work, Rate ours, Rate theirs, double target) =>
        Table.Row(
            work,
            $"{ours.PerSecond / theirs.PerSecond:0.00} ×: {ours}; Mosquitto {theirs}",
            Invariant($"{target} ×"),
            ours.PerSecond >= target * theirs.PerSecond
        );

    /// <param name="Traffic">Gives what is sent in a round.</param>
    private sealed record Shape(int Connections, int Window, Func<int, Func<int, Publish?>> Traffic);
}

/// <param name="GeneratorCores">It has one thread, so it is the limit only if this is near 1.</param>
internal sealed record Rate(double PerSecond, double GeneratorCores, double Cores)
{
    public static Rate Median(IEnumerable<Rate> rates) =>
        rates.OrderBy(rate => rate.PerSecond).ToList() is var sorted ? sorted[sorted.Count / 2] : null!;

    public override string ToString() =>
        Invariant(
            $"{Math.Round(PerSecond / 100) * 100:N0}/s (on {Cores:0.0} cores, the generator on {GeneratorCores:0.0})"
        );
}
