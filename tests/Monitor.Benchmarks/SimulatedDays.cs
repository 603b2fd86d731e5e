using System.Diagnostics;
using OperatorMonitor.Core.Tests.Simulation;

namespace OperatorMonitor.Benchmarks;

/// <summary>The simulation of whole days at full size. <see cref="Days"/> names the variables that choose others.</summary>
internal static class SimulatedDays
{
    public static async Task RunAsync()
    {
        var started = Stopwatch.GetTimestamp();
        var days = await Days.RunAsync(usualCount: 10_000);
        var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Table.Line(
            Invariant($"{days.Count:N0} simulated days, checked against a plain model"),
            Invariant(
                $"{days.Steps:N0} steps and {days.Checks:N0} checks in {seconds:N0} s: {days.Failed:N0} days failed"
            )
        );
        if (days.Failed > 0)
        {
            await Console.Error.WriteLineAsync(await days.ExplainAsync(timelinesEach: 3));
            throw new InvalidOperationException("Not every simulated day kept its promises.");
        }
    }
}
