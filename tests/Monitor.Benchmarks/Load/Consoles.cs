using Microsoft.Playwright;
using OperatorMonitor.Server.Tests.Browser;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>Open consoles in Chromium.</summary>
internal sealed class Consoles(Chromium chromium) : BrowserTest(chromium)
{
    internal override ReducedMotion Motion => ReducedMotion.NoPreference;

    public static async Task WithAsync(Func<Consoles, Task> work)
    {
        var chromium = new Chromium();
        await chromium.InitializeAsync();
        try
        {
            await work(new Consoles(chromium));
        }
        finally
        {
            await chromium.DisposeAsync();
        }
    }

    /// <summary>Another console of the same user.</summary>
    public static async Task<IPage> BesideAsync(IPage first, string path = "")
    {
        var page = await first.Context.NewPageAsync();
        await page.GotoAsync(new Uri(new Uri(first.Url), $"/{path}").AbsoluteUri);
        await LinkIsAsync(page, "live");
        return page;
    }

    /// <summary>
    /// Gives the milliseconds from just before the action until a frame has been painted in which the element is there.
    /// </summary>
    public static async Task<double> TimeUntilDrawnAsync(IPage page, string selector, Func<Task> action)
    {
        await page.EvaluateAsync(
            """
            selector => {
              window.drawn = new Promise(resolve => new MutationObserver((_, observer) => {
                if (!document.querySelector(selector)) return;
                observer.disconnect();
                requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
              }).observe(document.body, { subtree: true, childList: true, attributes: true }));
            }
            """,
            selector
        );
        var started = Traffic.Now;
        await action();
        return await page.EvaluateAsync<double>("window.drawn").WaitAsync(Patience.Limit) - started;
    }

    /// <summary>Makes an operator critical, and waits for their row on the Room screen.</summary>
    public static Task<double> TimeAlarmAsync(IPage page, TestAgent agent, string id) =>
        TimeUntilDrawnAsync(page, $"[data-operator='{id}'] .badge.critical", () => agent.SendAsync(id, 0.63));

    /// <summary>Takes the operator off the top of the screen again.</summary>
    public static async Task DismissAsync(ServerProcess server, TestAgent agent, string id)
    {
        await agent.SendAsync(id, "off", "duty");
        await server.Api.PostAsync(
            $"alarms/{(await server.Api.ListAsync($"alarms?operator={id}&open=true"))[0].Text("id")}/acknowledge"
        );
    }
}
