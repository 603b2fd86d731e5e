using Microsoft.JSInterop;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Web.Parts;

internal static class BrowserCalls
{
    public static Task CallAsync(this IJSRuntime browser, string function, params object?[] arguments) =>
        UnlessGoneAsync(() => browser.InvokeVoidAsync(function, arguments).AsTask());

    public static async Task UnlessGoneAsync(Func<Task> call)
    {
        await CallAsync().EndingOnAsync(MeansPageHasClosed);

        async Task CallAsync() => await call();
    }

    private static bool MeansPageHasClosed(Exception error) =>
        error is JSDisconnectedException or OperationCanceledException or ObjectDisposedException;
}
