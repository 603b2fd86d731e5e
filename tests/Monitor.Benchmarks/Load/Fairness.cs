using OperatorMonitor.Server.Tests.Faults;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>How long one agent's alarms take while others send all that they can.</summary>
internal static class Fairness
{
    private const string Target = "50 ms (median)";

    public static async Task RunAsync()
    {
        foreach (var build in ServerBuild.OldAndNew)
        {
            using (var server = await ServerProcess.StartNewAsync(build))
            {
                var found = await LoadFaults.FloodAsync(server, connections: 20, readings: 750_000);
                Table.Row($"20 flooding agents ({build.Name})", $"{found}", Target);
            }

            using (var server = await ServerProcess.StartNewAsync(build))
            {
                await server.Api.PutAsync("policies/default", """{"staleAfterSeconds":86400}""");
                var found = await LoadFaults.BacklogStormAsync(server, agents: 1000);
                Table.Row($"1,000 backlogs of an hour, under a day's staleness ({build.Name})", $"{found}", Target);
            }
        }
    }
}
