using Microsoft.Extensions.Hosting;

namespace OperatorMonitor.Core.Common;

/// <summary>Runs until the server stops. Being cancelled is no failure, also when the server never came up.</summary>
internal abstract class BackgroundLoop : BackgroundService
{
    protected abstract Task RunAsync(CancellationToken stopping);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await RunAsync(stoppingToken);
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // Stopped.
        }
    }
}
