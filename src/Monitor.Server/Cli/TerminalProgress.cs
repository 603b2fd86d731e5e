using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Cli;

/// <summary>Shows a job's progress on one line of standard error, which each report writes over.</summary>
internal sealed class TerminalProgress : IProgress<JobProgress>
{
    private const int Width = 30;
    private string shownLine = "";

    public static void Erase() => Console.Error.Write($"\r{"", Width}\r");

    public void Report(JobProgress value)
    {
        var text = Invariant($"{value.Stage} {value.Share:P0}");
        var line = $"\r{text, -Width}";
        if (line != shownLine)
        {
            shownLine = line;
            Console.Error.Write(line);
        }
    }
}
