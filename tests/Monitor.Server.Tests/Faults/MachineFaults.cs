using Microsoft.Data.Sqlite;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>
/// Faults of the machine under a loaded server. Each throws if anything is lost, and otherwise says what it found.
/// </summary>
internal static class MachineFaults
{
    /// <summary>Most kills come in the middle of the work, and one in five while the server is still starting.</summary>
    public static async Task<string> KillsAsync(ServerProcess server, int kills)
    {
        using var drill = Drill.Start(server);
        using var room = new BusyRoom(server);
        await room.StartAsync();
        var random = new Random(1);
        for (var kill = 1; kill <= kills; kill++)
        {
            var isStarting = kill % 5 == 0;
            if (isStarting)
            {
                await Task.Delay(random.Next(2000));
            }
            else
            {
                await drill.GoOnAsync(random.Next(1, 2000));
            }

            // Now and then the server lives long enough for the slowest work to end.
            if (kill % 10 == 1)
            {
                await drill.PauseWhileAsync(room.GoOnAsync());
            }

            server.Process.Kill();
            server.Launch();
        }

        await drill.GoOnAsync();
        await drill.PauseWhileAsync(room.FinishAsync());
        var readings = await drill.CheckAsync();
        return $"{readings}; {await room.CheckAsync()}";
    }

    /// <summary>
    /// A limit on file size fails writes part of the way, as a full disk does, and needs no privileges.
    /// </summary>
    public static Task<string> FullDiskAsync(ServerProcess server) =>
        OutageAsync(server, "Readings cannot be stored", async meanwhile =>
        {
            async Task LimitAsync(string bytes) =>
                (await Child.RunAsync("prlimit", ["--pid", $"{server.Process.Id}", $"--fsize={bytes}:"])).WithStatus(0);
            await LimitAsync($"{new FileInfo($"{server.DatabaseFile}-wal").Length / 2}");
            await meanwhile();
            await LimitAsync("unlimited");
        });

    public static Task<string> LockedDatabaseAsync(ServerProcess server) =>
        OutageAsync(server, "database is locked", async meanwhile =>
        {
            await using var other = new SqliteConnection(
                $"Data Source={server.DatabaseFile};Pooling=false;Default Timeout=45"
            );
            await other.OpenAsync();
            await using var holding = await other.BeginTransactionAsync();
            await meanwhile();
        });

    /// <summary>
    /// The agents' clocks stay right. The server's starts two hours ahead, so that none of their readings ever lies in
    /// its future. Readings with a time must therefore ask to stay current for a day. Those without one need not.
    /// </summary>
    public static async Task<string> ClockStepsAsync(ServerProcess server)
    {
        await server.SetClockAsync(TimeSpan.FromHours(2));
        await server.StartAsync();
        using var drill = Drill.Start(server, validFor: 86_400);
        using var agent = await server.ConnectAsync();
        foreach (var hours in (int[])[5, 0])
        {
            // This reading's no-data alarm must come, though the clock steps before it is due.
            await drill.GoOnAsync();
            await agent.SendAsync($"silent-{hours}", 0.1, validFor: 3);
            await agent.SendAsync($"usual-{hours}", "0.1");
            await server.SetClockAsync(TimeSpan.FromHours(hours));
            await Patience.UntilAsync(async () =>
                (await server.Api.ListAsync($"alarms?operator=silent-{hours}")).Count == 1
            );

            // With the default validity, a reading runs out when the clock steps forward, and not when it steps back.
            var steppedForward = hours == 5;
            Assert.Equal(steppedForward ? "no-data" : "normal", await server.Api.OperatorStatusAsync($"usual-{hours}"));
            await agent.SendAsync($"usual-{hours}", "0.63");
            Assert.Equal("critical", await server.Api.OperatorStatusAsync($"usual-{hours}"));
        }

        await drill.GoOnAsync();
        return await drill.CheckAsync();
    }

    /// <summary>Everyone's reading runs out during the freeze, and only one of them stays silent after it.</summary>
    public static async Task<string> FreezeAsync(ServerProcess server)
    {
        string[] returning = ["anna", "ben", "cleo"];
        await server.SetClockAsync(TimeSpan.Zero);
        await server.StartAsync();
        using var agent = await server.ConnectAsync();
        foreach (var id in returning)
        {
            await agent.SendAsync(id, 0.1, validFor: 60);
        }

        await agent.SendAsync("silent", 0.1, validFor: 60);

        // The freeze is the fault itself, so it takes real time. The clock makes it ten minutes long.
        await server.Process.SignalAsync("STOP");
        await server.WriteClockAsync(TimeSpan.FromMinutes(10));
        await Task.Delay(FreezeWatch.Shortest);
        await server.Process.SignalAsync("CONT");
        await server.SetClockAsync(TimeSpan.FromMinutes(10));
        foreach (var id in returning)
        {
            await agent.SendAsync(id, 0.1);
        }

        Assert.Empty(await server.Api.ListAsync("alarms"));

        await server.SetClockAsync(TimeSpan.FromMinutes(11));
        var alarm = Assert.Single(await server.Api.ListAsync("alarms"));
        Assert.Equal("silent no-data", alarm.Pick("operator", "kind"));
        Assert.Contains("stood still", server.Process.Error);
        return "one no-data alarm among four operators, for the one who stayed silent";
    }

    /// <summary>
    /// While the store is out, the server says so and acknowledges nothing. It drops no agent, and resumes by itself.
    /// </summary>
    public static async Task<string> OutageAsync(ServerProcess server, string logged, Func<Func<Task>, Task> fault)
    {
        using var drill = Drill.Start(server);
        using var agent = await server.ConnectAsync();
        await drill.GoOnAsync();
        var waiting = Task.CompletedTask;
        await fault(async () =>
        {
            await server.BecomesAsync(HttpStatusCode.ServiceUnavailable);
            waiting = agent.SendAsync("late", 0.2);
            await Patience.UntilAsync(() => server.Process.Error.Contains(logged));
            await server.BecomesAsync(HttpStatusCode.ServiceUnavailable);

            // The waits above may be over at once. This one lasts until the writer has tried again and failed.
            await server.Api.RefusedAsync(503, "PUT", "policies/other", "{}");
            Assert.False(waiting.IsCompleted);
        });
        await waiting;
        Assert.Equal([0.2], await server.Api.KrsAsync("late"));
        await server.BecomesAsync(HttpStatusCode.OK);
        await drill.GoOnAsync();
        Assert.Equal(0, drill.Load.Drops);
        return await drill.CheckAsync();
    }
}
