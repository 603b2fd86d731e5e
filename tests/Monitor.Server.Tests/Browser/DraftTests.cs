using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Browser;

public class DraftTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Unsaved_edits_come_back_after_Back_and_a_refresh_until_they_are_saved_or_discarded()
    {
        await using var site = await TickingSite.StartAsync();
        site.StartTicking();
        var page = await SignInAsync(site, Role.Admin);
        var handover = page.GetByLabel("Handover time");
        var notice = page.GetByLabel("Unsaved edits");
        await OpenAsync(page, "settings/schedule");

        await handover.FillAsync("25");
        await Link(page, "Alarms").ClickAsync();
        await Expect(handover).ToHaveCountAsync(0);
        await page.GoBackAsync();
        await Expect(handover).ToHaveValueAsync("25");
        await AssertAccessibleAsync(page);
        await Button(page, "Discard them").ClickAsync();
        await Expect(handover).ToHaveValueAsync("15");

        await handover.FillAsync("30");
        await page.ReloadAsync();
        await Expect(notice).ToBeVisibleAsync();
        await Button(page, "Save").DblClickAsync();
        await Patience.UntilAsync(async () => (await site.Api.GetAsync("schedule")).Number("handoverMinutes") == 30);
        await page.ReloadAsync();
        await Expect(handover).ToHaveValueAsync("30");
        await Expect(notice).ToHaveCountAsync(0);
        Assert.Single(await site.Api.ListAsync("audit"), entry => entry.Text("action").Contains("schedule"));
    }
}
