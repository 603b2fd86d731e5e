using Microsoft.JSInterop;

namespace OperatorMonitor.Web.Parts;

internal static class BrowserCalls
{
    public static Task CallAsync(this IJSRuntime browser, string function, params object?[] arguments) =>
        UnlessGoneAsync(() => browser.InvokeVoidAsync(function, arguments).AsTask());

    public static async Task UnlessGoneAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (Exception error)
            when (error is JSDisconnectedException or OperationCanceledException or ObjectDisposedException)
        {
            // The page has closed.
        }
    }
}
