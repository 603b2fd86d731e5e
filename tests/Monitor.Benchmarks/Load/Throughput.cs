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
        using var server = await ServerProcess.StartNewAsync();
        Task<Rate> OursAsync(int connections, int window, Func<int, Publish?> next) =>
            MeasureAsync(server, connections, window, next);
        async Task<Rate> TheirsAsync(int connections, int window)
        {
            using var load = new LoadGenerator(
                mosquitto.Port,
                Mosquitto.Password,
                connections,
                window,
                new Traffic(Operators, connections).Flood
            );
            return await MeasureAsync(load, mosquitto.Process);
        }

        // This registers the operators, and lets the JIT finish.
        for (var round = 0; round < 3; round++)
        {
            await OursAsync(Operators, 1, new Traffic(Operators, Operators).Flood);
        }

        List<(Rate Ours, Rate Theirs)> many = [],
            gateway = [],
            backlog = [];
        for (var round = 0; round < Rounds; round++)
        {
            many.Add(
                (
                    await OursAsync(Operators, 1, new Traffic(Operators, Operators).Flood),
                    await TheirsAsync(Operators, 1)
                )
            );
        }

        Report("Live readings, 1,000 connections, one in flight each", many, 0.5);

        for (var round = 0; round < Rounds; round++)
        {
            gateway.Add((await OursAsync(1, 512, new Traffic(Operators, 1).Flood), await TheirsAsync(1, 512)));
        }

        Report("Live readings, one connection, 512 in flight", gateway, 0.8);

        for (var round = 0; round < Rounds; round++)
        {
            var traffic = new Traffic(Operators, 10);
            var seconds = BacklogSeconds * (round + 2);
            backlog.Add(
                (
                    await OursAsync(10, 4, connection => traffic.Backlog(connection, seconds)),
                    await TheirsAsync(Operators, 1)
                )
            );
        }

        Report("Backlog in arrays of 500, beside Mosquitto's rate in the first row", backlog, 4);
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

    private static void Report(string work, List<(Rate Ours, Rate Theirs)> rounds, double target)
    {
        var (ours, theirs) = (
            Rate.Median(rounds.Select(round => round.Ours)),
            Rate.Median(rounds.Select(round => round.Theirs))
        );
        Table.Row(
            work,
            $"{ours.PerSecond / theirs.PerSecond:0.00} ×: {ours}; Mosquitto {theirs}",
            Invariant($"{target} ×"),
            ours.PerSecond >= target * theirs.PerSecond
        );
    }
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
