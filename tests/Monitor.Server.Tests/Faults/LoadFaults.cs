using System.Diagnostics;
using System.Net.WebSockets;
using System.Text;

namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>
/// Clients that ask too much. Each throws if anything is lost, and otherwise gives its timings, which no test judges.
/// </summary>
internal static class LoadFaults
{
    /// <summary>
    /// Senders that never wait for an acknowledgement, and so always offer more than the server can take.
    /// </summary>
    public static async Task<string> FloodAsync(ServerProcess server, int connections, int readings)
    {
        var (traffic, left) = (new Traffic(1000, connections), readings);
        using var load = new LoadGenerator(server.MqttPort, server.Password, connections, window: 60_000, connection =>
            left-- > 0 ? traffic.Flood(connection) : null
        );
        List<double> memory = [];
        var alarms = await AlarmsUntilAsync(server, () =>
        {
            memory.Add(server.Process.Memory.Now);
            return load.Readings == readings;
        });
        Assert.Equal((0, readings + alarms.Count), (load.Drops, await StoredAsync(server)));
        return Invariant(
            $"{readings:N0} readings stored and no connection dropped; {memory[..((memory.Count + 1) / 2)].Max():0} MB at most in the first half and {memory[(memory.Count / 2)..].Max():0} in the second; {Timings(alarms)}"
        );
    }

    /// <summary>After an outage every agent comes back at once, and sends its hour oldest first.</summary>
    public static async Task<string> BacklogStormAsync(ServerProcess server, int agents)
    {
        var (traffic, started) = (new Traffic(agents, agents), Stopwatch.GetTimestamp());
        using var load = new LoadGenerator(server.MqttPort, server.Password, agents, window: 1, connection =>
            traffic.Backlog(connection, seconds: 3600)
        );
        var alarms = await AlarmsUntilAsync(server, () => load.Readings == agents * 3600);
        Assert.Equal((0, load.Readings + alarms.Count), (load.Drops, await StoredAsync(server)));
        return Invariant(
            $"{load.Readings:N0} readings stored in {Stopwatch.GetElapsedTime(started).TotalSeconds:0} s, in {server.Process.Memory.Peak:0} MB; {Timings(alarms)}"
        );
    }

    /// <summary>A hub client that never reads, and a webhook that never answers.</summary>
    public static async Task<string> StuckListenersAsync(ServerProcess server, int readings)
    {
        await using var receiver = await Receiver.StartAsync();
        receiver.Answers["hangs"] = response => Task.Delay(Timeout.Infinite, response.HttpContext.RequestAborted);
        foreach (var channel in (string[])["hangs", "works"])
        {
            await server.Api.PutAsync(
                $"channels/{channel}",
                $$"""{"type":"webhook","url":"{{receiver.Url(channel)}}"}"""
            );
        }

        using var deaf = new ClientWebSocket();
        await deaf.ConnectAsync(
            new Uri($"ws://{server.Url.Authority}/hubs/monitor?access_token={server.Api.Token}"),
            default
        );
        await deaf.SendAsync(
            "{\"protocol\":\"json\",\"version\":1}\u001e"u8.ToArray(),
            WebSocketMessageType.Text,
            true,
            default
        );

        // It reads the start of its snapshot and no more. A client that was turned away would hold up nobody either.
        var heard = "";
        var buffer = new byte[256];
        while (!heard.Contains("Snapshot"))
        {
            var received = await deaf.ReceiveAsync(buffer, default).WaitAsync(Patience.Limit);
            Assert.Equal(WebSocketMessageType.Text, received.MessageType);
            heard += Encoding.UTF8.GetString(buffer, 0, received.Count);
        }

        var traffic = new Traffic(2000, 10);
        using var load = new LoadGenerator(server.MqttPort, server.Password, 10, window: 100, traffic.EachSecond);
        var alarms = await AlarmsUntilAsync(server, () => load.Readings >= readings);
        await load.FinishAsync();
        await receiver.NextAsync("hangs");

        // Alarms that come close together share a message, which also lists those of the bursts before it.
        List<string> delivered = [];
        while (delivered.Count < alarms.Count)
        {
            var message = await receiver.NextAsync("works");
            delivered = [.. delivered.Union(message.Summary.Split(" + "))];
        }

        var expected = Enumerable
            .Range(0, alarms.Count)
            .Select(number => $"firing other-{number} performance critical");
        Assert.Equal(expected, delivered);

        Assert.Equal(load.Readings + alarms.Count, await StoredAsync(server));
        return $"each alarm reached the other webhook; {Timings(alarms)}";
    }

    /// <summary>Many clients that send too much, and as many that say nothing.</summary>
    public static async Task<string> StrangersAsync(ServerProcess server, int each)
    {
        Task<double[]> ManyAsync(Func<ServerProcess, Task<double>> stranger) =>
            Task.WhenAll(Enumerable.Range(0, each).Select(_ => stranger(server)));

        var memoryBefore = 0.0;
        Task<double[][]>? strangers = null;
        var alarms = await AlarmsUntilAsync(server, () =>
        {
            // They come once the other agent is under way.
            if (strangers is null)
            {
                memoryBefore = server.Process.Memory.Now;
                strangers = Task.WhenAll(
                    ManyAsync(Strangers.SignInWithOversizedPacketAsync),
                    ManyAsync(Strangers.DeclareHugePublishAsync),
                    ManyAsync(Strangers.SayNothingAsync)
                );
            }

            return strangers.IsCompleted;
        });

        var seconds = await strangers!;
        var oversized = seconds[0].Concat(seconds[1]).Max();
        var mute = seconds[2].Max();
        var memory = server.Process.Memory.Peak - memoryBefore;
        return Invariant($"cut off within {oversized:0.0} s and {mute:0.0} s, for {memory:0} MB; {Timings(alarms)}");
    }

    /// <summary>
    /// Another agent makes one operator after another critical, and a hub client must hear of each. The first alarm is
    /// left out of the timings.
    /// </summary>
    public static async Task<List<double>> AlarmsUntilAsync(ServerProcess server, Func<bool> done)
    {
        using var agent = await server.ConnectAsync();
        await using var hub = await HubListener.StartAsync(server.Api);
        List<double> times = [];
        for (var started = Stopwatch.GetTimestamp(); times.Count < 2 || !done(); await Task.Delay(100))
        {
            Assert.True(Stopwatch.GetElapsedTime(started).TotalMinutes < 3, "The load never ended.");
            times.Add(await hub.TimeAlarmAsync(agent, $"other-{times.Count}"));
        }

        return times;
    }

    public static string Timings(List<double> alarms) =>
        alarms.Skip(1).Order().ToList() is var sorted
            ? Invariant(
                $"another agent's alarms took {sorted[sorted.Count / 2]:0} ms (median of {sorted.Count}) and {sorted[^1]:0} ms at worst"
            )
            : "";

    private static async Task<long> StoredAsync(ServerProcess server) =>
        (long)await server.Api.MetricAsync("opmon_readings_stored_total");
}
