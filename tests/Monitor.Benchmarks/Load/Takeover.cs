using System.Diagnostics;
using System.Net;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>From the freeze of the active server until the standby stores readings, with 10,000 operators at 1 Hz.</summary>
internal static class Takeover
{
    private const int Operators = 10_000;
    private const string Stored = "opmon_readings_stored_total";

    public static async Task RunAsync()
    {
        using var broker = await Mosquitto.StartAsDocumentedAsync();
        var url = (await Postgres.Shared).NewDatabase();
        await using var site = await WorkingSite.StartAsync(
            ServerBuild.Current,
            Operators,
            "--database",
            url,
            "--broker",
            broker.Url
        );
        var active = site.Server;
        using var standby = await active.StartStandbyAsync();
        var traffic = new Traffic(Operators, 100);
        using var load = new LoadGenerator(broker.Port, Mosquitto.Password, 100, window: 100, traffic.EachSecond);
        await Patience.UntilAsync(async () => await active.Api.MetricAsync(Stored) > 10 * Operators);
        await site.StopReportingAsync();

        var started = Stopwatch.GetTimestamp();
        await active.Process.SignalAsync("STOP");
        await standby.BecomesAsync(HttpStatusCode.OK);
        await Patience.UntilAsync(async () => await standby.Api.MetricAsync(Stored) > 0);
        var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Table.Row("Takeover after a freeze, with 10,000 operators at 1 Hz", $"{seconds:0.0} s", "10 s", seconds <= 10);
    }
}
