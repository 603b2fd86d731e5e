namespace OperatorMonitor.Core.Common;

/// <summary>For work whose other side may rightly go away, such as a page that closes or a server that stops.</summary>
internal static class ExpectedEnds
{
    /// <summary>Waits for the work, and throws only what is not expected.</summary>
    public static async Task EndingOnAsync(this Task work, Func<Exception, bool> isExpected)
    {
        await work.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        var error = work.IsCanceled ? new OperationCanceledException() : work.Exception?.InnerException;
        if (error is not null && !isExpected(error))
        {
            await work;
        }
    }

    public static Task UntilStoppedAsync(this Task work, CancellationToken stopping) =>
        work.EndingOnAsync(error =>
            error is OperationCanceledException or RefusedException && stopping.IsCancellationRequested
        );
}
