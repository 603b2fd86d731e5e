using OperatorMonitor.Core.Features.Rosters;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Plan;

/// <summary>A change to many duties that is tried without storing anything, until the supervisor has seen it.</summary>
public sealed class RosterTrial : IDisposable
{
    private Func<bool, Task<RosterResult>>? previewed;

    internal Job Job { get; } = new();

    /// <summary>Null while there is nothing to store.</summary>
    internal RosterResult? Preview { get; private set; }

    public void Dispose() => Job.Dispose();

    internal void Clear()
    {
        Job.Dispose();
        Preview = null;
        previewed = null;
    }

    /// <param name="change">Takes whether it is a dry run. It must not read the form, which may change meanwhile.</param>
    internal Task TryAsync(Func<bool, Task<RosterResult>> change)
    {
        Clear();
        return Job.RunAsync("Checking", async (_, cancellation) =>
        {
            var result = await change(true);
            cancellation.ThrowIfCancellationRequested();
            Preview = result;
            previewed = change;
        });
    }

    /// <summary>Stores what was previewed, once. Null if that is refused.</summary>
    internal async Task<RosterResult?> StoreAsync()
    {
        if (Job.IsRunning || previewed is not { } change)
        {
            return null;
        }

        RosterResult? result = null;
        await Job.RunAsync("Saving", async (_, _) =>
        {
            result = await change(false);
            previewed = null;
        });
        return result;
    }
}
