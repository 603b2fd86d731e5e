using Microsoft.Extensions.Hosting;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// Work that the server does again and again until it stops. A round that fails is logged and shown, and the next one
/// runs all the same: no job may stop the room from being watched.
/// </summary>
/// <param name="name">What it does, as the subject of a sentence, such as "Deleting old data".</param>
/// <param name="interval">The pause before each round.</param>
internal abstract class PeriodicJob(JobHealth health, string name, TimeSpan interval) : BackgroundService
{
    /// <summary>So that a job which fails at once cannot take a whole core.</summary>
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);

    protected JobHealth Health => health;

    /// <summary>Whether the first round comes without a pause before it.</summary>
    protected virtual bool StartsAtOnce => false;

    protected abstract Task RunOnceAsync(CancellationToken stopping);

    protected virtual Task PauseAsync(CancellationToken stopping) => Task.Delay(interval, health.Pace, stopping);

    /// <summary>Runs after the last round, before the store is closed.</summary>
    protected virtual Task FinishAsync() => Task.CompletedTask;

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        const ConfigureAwaitOptions UntilStopped = ConfigureAwaitOptions.SuppressThrowing;
        if (!StartsAtOnce)
        {
            await PauseAsync(stoppingToken).ConfigureAwait(UntilStopped);
        }

        while (!stoppingToken.IsCancellationRequested)
        {
            var hasWorked = await health.TryAsync(name, () => RunOnceAsync(stoppingToken), stoppingToken);
            if (!hasWorked && interval < PauseAfterFailure)
            {
                await Task.Delay(PauseAfterFailure, health.Pace, stoppingToken).ConfigureAwait(UntilStopped);
            }

            await PauseAsync(stoppingToken).ConfigureAwait(UntilStopped);
        }

        await FinishAsync();
    }
}
