using Microsoft.Playwright;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Browser;

/// <summary>An alarm that has been raised is seen and heard.</summary>
[Collection(SecondBrowser.Name)]
public class AttentionTests(Chromium chromium) : BrowserTest(chromium)
{
    /// <summary>Stands in for a browser that keeps a page silent after a reload, until it is clicked.</summary>
    private const string SilentAfterReload = """
        let isBlocked = performance.getEntriesByType("navigation")[0].type === "reload";
        addEventListener("click", () => (isBlocked = false), true);
        Object.defineProperty(BaseAudioContext.prototype, "state", { get: () => (isBlocked ? "suspended" : "running") });
        """;

    [Fact]
    public async Task A_console_waits_out_a_clean_stop_and_cannot_lose_its_sound_unnoticed()
    {
        using var server = await ServerProcess.StartNewAsync();
        var page = await FirstAdministratorAsync(server);
        await page.AddInitScriptAsync(SilentAfterReload);
        await OpenAsync(page, "");
        Assert.Equal(
            "opmon-awake",
            await page.EvaluateAsync<string>("async () => (await navigator.locks.query()).held[0].name")
        );

        ExpectsDisconnection = true;
        await server.Process.SignalAsync("TERM");
        await server.Process.FinishAsync();
        await Expect(page.Locator("#frozen")).ToContainTextAsync("No live data since");
        await server.StartAsync();

        await LinkIsAsync(page, "live");
        await Expect(page.Locator("#sound-lost")).ToContainTextAsync("Alarms do not sound");
        await Assertions.Expect(page).ToHaveTitleAsync("NO SOUND · Operator Monitor");
        await AssertAccessibleEverywhereAsync(page);
        await page.Mouse.ClickAsync(700, 800);
        await Expect(page.Locator("#sound-lost")).ToBeEmptyAsync();
    }

    [Fact]
    public async Task The_wall_shows_everyone_and_a_filter_says_whom_it_hides()
    {
        await using var site = await StartSiteAsync();
        await site.Api.PutAsync("crews/North", "{}");
        for (var number = 0; number < 33; number++)
        {
            await site.Agent.SendAsync($"operator-{number}", number < 2 ? 0.9 : 0.2);
        }

        await site.Api.PutAsync("operators/operator-9", """{"crew":"North"}""");
        site.StartTicking();
        var page = await SignInAsync(site, Role.Viewer);
        await page.SetViewportSizeAsync(1920, 1080);

        await OpenAsync(page, "wall");
        await Expect(page.Locator(".tile")).ToHaveCountAsync(33);
        await Expect(page.Locator(".tile .badge").Last).ToBeInViewportAsync(new() { Ratio = 1 });
        const string CountWhole =
            "tiles => tiles.filter(tile => tile.getBoundingClientRect().bottom <= innerHeight && tile.scrollHeight <= tile.clientHeight).length";
        Assert.Equal(33, await page.Locator(".tile").EvaluateAllAsync<int>(CountWhole));

        foreach (var path in (string[])["wall?crew=North", "?crew=North"])
        {
            await OpenAsync(page, path);
            await Expect(page.Locator(".tile")).ToHaveCountAsync(1);
            await Expect(page.Locator(".hidden-note")).ToContainTextAsync("Hidden: 2 critical");
        }

        await AssertAccessibleEverywhereAsync(page);
    }

    [Fact]
    public async Task A_supervisor_gives_a_desk_back_with_one_click_and_a_phone_folds_the_notices()
    {
        await using var site = await StartSiteAsync();
        await site.Api.PutAsync("operators/anna", """{"name":"Anna Berg"}""");
        await site.Api.PutAsync("operators/ben", """{"name":"Ben Okafor"}""");
        await site.Agent.SendAtDeskAsync("d1", "anna", "seat");
        await site.Agent.SendAtDeskAsync("d1", """{"kr":0.2,"validFor":3600}""");
        await site.PassAsync(60);
        await site.Api.PostAsync(
            "roster/duties",
            $$"""{"operator":"ben","desk":"d1","start":"{{site.Now:O}}","end":"{{site.Now.AddHours(8):O}}"}"""
        );
        await site.Agent.SendAtDeskAsync("d1", """{"kr":0.25,"validFor":3600}""");
        foreach (var id in (string[])["x", "y", "z"])
        {
            await site.Agent.SendAsync(id, 0.1);
            await site.Api.PostAsync($"operators/{id}/interventions", """{"kind":"break","minutes":1}""");
        }

        await site.PassAsync(60);
        site.StartTicking();
        var page = await SignInAsync(site, Role.Supervisor);

        await Expect(Tile(page, "ben")).ToContainTextAsync("Has Ben Okafor taken over?");
        await AssertAccessibleEverywhereAsync(page);
        await Button(page, "No, Anna Berg stayed").ClickAsync();
        await Expect(Tile(page, "anna")).ToContainTextAsync("0.25");
        await Expect(Button(page, "Mark absent…")).ToBeVisibleAsync();

        await page.SetViewportSizeAsync(390, 760);
        await Expect(page.Locator(".notice:visible")).ToHaveCountAsync(1);
        await page.GetByRole(AriaRole.Button, new() { Name = "More notices" }).ClickAsync();
        await Expect(page.Locator(".notice:visible")).ToHaveCountAsync(3);
    }
}
