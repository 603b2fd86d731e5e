using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace OperatorMonitor.Agent.Sources;

/// <summary>The output of a command that is run at an interval. A run that fails or hangs gives no reading.</summary>
internal static class RepeatedCommand
{
    private const int MostLines = 1000;

    public static async IAsyncEnumerable<string> LinesAsync(
        string command,
        TimeSpan interval,
        Log log,
        [EnumeratorCancellation] CancellationToken stop
    )
    {
        using var timer = new PeriodicTimer(interval);
        do
        {
            foreach (
                var line in await RunAsync(
                    command,
                    TimeSpan.FromSeconds(Math.Max(10, interval.TotalSeconds)),
                    log,
                    stop
                )
            )
            {
                yield return line;
            }
        } while (await timer.WaitForNextTickAsync(stop));
    }

    private static async Task<List<string>> RunAsync(string command, TimeSpan limit, Log log, CancellationToken stop)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/s /c \"{command}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", command]);
        start.RedirectStandardOutput = true;
        start.Environment.Remove("OPMON_AGENT_PASSWORD");
        using var process = Process.Start(start)!;
        try
        {
            var lines = await Lines
                .OfAsync(process.StandardOutput.BaseStream)
                .Take(MostLines)
                .ToListAsync(CancellationToken.None)
                .AsTask()
                .WaitAsync(limit, stop);
            await process.WaitForExitAsync(stop).WaitAsync(limit, stop);
            if (process.ExitCode == 0)
            {
                return lines;
            }

            log.SayOften("command", $"The command failed with status {process.ExitCode}, so its output is skipped.");
        }
        catch (TimeoutException)
        {
            log.SayOften("command", $"The command did not end within {limit.TotalSeconds} s, and was stopped.");
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        return [];
    }
}
