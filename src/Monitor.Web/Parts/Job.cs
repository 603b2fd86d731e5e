using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Web.Parts;

/// <summary>A page's long job: its progress, its fault, and the means to cancel it. Starting one cancels the one before.</summary>
public sealed class Job : IDisposable
{
    private CancellationTokenSource? running;

    internal bool IsRunning => running is not null;

    /// <summary>Written by the job's thread, and drawn with the next board.</summary>
    internal JobProgress Progress { get; private set; }

    internal string? Fault { get; private set; }

    /// <summary>The fields that the last refusal named.</summary>
    internal IReadOnlyList<Problem> Problems { get; private set; } = [];

    public void Dispose() => running?.Cancel();

    internal async Task RunAsync(
        string stage,
        Func<IProgress<JobProgress>, CancellationToken, Task> work,
        string cancelled = "Cancelled."
    )
    {
        running?.Cancel();
        using var own = running = new CancellationTokenSource();
        (Progress, Fault, Problems) = (new JobProgress(stage, 0), null, []);
        var (fault, problems) = ((string?)null, (IReadOnlyList<Problem>)[]);
        try
        {
            await work(new Reporter(this), own.Token);
        }
        catch (Exception error) when (own.IsCancellationRequested || ConsoleComponent.Explain(error) is not null)
        {
            (fault, problems) = (
                own.IsCancellationRequested ? cancelled : ConsoleComponent.Explain(error),
                (error as InvalidInputException)?.Problems ?? []
            );
        }
        finally
        {
            if (running == own)
            {
                (running, Fault, Problems) = (null, fault, problems);
            }
        }
    }

    private sealed class Reporter(Job job) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => job.Progress = value;
    }
}
