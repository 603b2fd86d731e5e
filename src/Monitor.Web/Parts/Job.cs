using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Web.Parts;

/// <summary>
/// A page's long job: its progress, its fault, and the means to cancel it. Starting one cancels the one before.
/// </summary>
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
        using var thisRun = new CancellationTokenSource();
        running = thisRun;
        Progress = new JobProgress(stage, 0);
        Fault = null;
        Problems = [];

        string? fault = null;
        IReadOnlyList<Problem> problems = [];
        try
        {
            await work(new Reporter(this), thisRun.Token);
        }
        catch (Exception error) when (thisRun.IsCancellationRequested || ConsoleComponent.Explain(error) is not null)
        {
            fault = thisRun.IsCancellationRequested ? cancelled : ConsoleComponent.Explain(error);
            if (error is InvalidInputException invalid)
            {
                problems = invalid.Problems;
            }
        }
        finally
        {
            // A run that a newer one has replaced must not report over it.
            if (running == thisRun)
            {
                running = null;
                Fault = fault;
                Problems = problems;
            }
        }
    }

    private sealed class Reporter(Job job) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => job.Progress = value;
    }
}
