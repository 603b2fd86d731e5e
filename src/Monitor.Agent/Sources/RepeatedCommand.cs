using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace OperatorMonitor.Agent.Sources;

/// <summary>The output of a command that is run at an interval. A run that fails or hangs gives no reading.</summary>
internal static class RepeatedCommand
{
    private const int MostLines = 1000;
    private const double ShortestTimeLimitSeconds = 10;

    public static async IAsyncEnumerable<string> LinesAsync(
        string command,
        TimeSpan interval,
        Log log,
        [EnumeratorCancellation] CancellationToken stop
    )
    {
        var timeLimit = TimeSpan.FromSeconds(Math.Max(ShortestTimeLimitSeconds, interval.TotalSeconds));
        using var timer = new PeriodicTimer(interval);
        do
        {
            var lines = await RunOnceAsync(command, timeLimit, log, stop);
            foreach (var line in lines)
            {
                yield return line;
            }
        } while (await timer.WaitForNextTickAsync(stop));
    }

    private static async Task<List<string>> RunOnceAsync(
        string command,
        TimeSpan timeLimit,
        Log log,
        CancellationToken stop
    )
    {
        using var process = StartInShell(command);
        try
        {
            var lines = await ReadOutputAsync(process).WaitAsync(timeLimit, stop);
            await process.WaitForExitAsync(stop).WaitAsync(timeLimit, stop);
            if (process.ExitCode == 0)
            {
                return lines;
            }

            log.WriteThrottled(
                "command",
                $"The command failed with status {process.ExitCode}, so its output is skipped."
            );
        }
        catch (TimeoutException)
        {
            log.WriteThrottled(
                "command",
                $"The command did not end within {timeLimit.TotalSeconds} s, and was stopped."
            );
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        return [];
    }

    private static Process StartInShell(string command)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/s /c \"{command}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", command]);
        start.RedirectStandardOutput = true;
        start.Environment.Remove("OPMON_AGENT_PASSWORD");
        return Process.Start(start)!;
    }

    private static async Task<List<string>> ReadOutputAsync(Process process)
    {
        var lines = LineSplitter.ReadLinesAsync(process.StandardOutput.BaseStream);
        return await lines.Take(MostLines).ToListAsync(CancellationToken.None);
    }
}
