using Microsoft.Playwright;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Browser;

public class SourcesAndFlagsTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Rating = "Very sleepy, fighting sleep";
    private const string Note = "Keep an eye on Anna";
    private const int AllDay = 86_400;
    private static readonly string[] SignedOff = ["dora", "emil", "finn"];

    [Fact]
    public async Task The_room_shows_sources_and_flags_and_asks_who_is_there_and_the_wall_keeps_confidences()
    {
        await using var site = await StartSiteAsync();
        await FillRoomAsync(site);
        site.StartTicking();
        var page = await SignInAsync(site, Role.Supervisor);
        var notices = page.GetByLabel("Notices");

        await Expect(Tile(page, "anna").Locator(".sources li")).ToContainTextAsync(["Sensor", "Check-in"]);
        await Expect(Tile(page, "anna").Locator(".counts")).ToContainTextAsync($"counts K_R 0.62 {Rating}", AsSeen);
        await Expect(Tile(page, "gus").Locator(".sources, .flags")).ToHaveCountAsync(0);
        await Expect(Tile(page, "ben")).ToContainTextAsync("Sensor stopped at 08:00, last K_R 0.70");
        await Expect(Tile(page, "ben").Locator(".alarm-note")).ToHaveTextAsync("Open: sensor stopped");
        await Expect(Tile(page, "cleo")).ToContainTextAsync("Sensor stuck on one value since 08:00");
        await Expect(Tile(page, "dora")).ToContainTextAsync("Signed off, but readings arrive: K_R 0.90");
        await Expect(page.Locator(".tile.warning h2")).ToHaveTextAsync(SignedOff);
        await Expect(page.Locator(".tile h2").Last).ToHaveTextAsync("gus");
        await Expect(notices).ToContainTextAsync(Note);
        await Expect(notices).ToContainTextAsync("Who is at the workstation of dora?");
        await Expect(notices).ToContainTextAsync("2 more workstations");
        await AssertAccessibleEverywhereAsync(page);

        await OpenAsync(page, "?view=table");
        await Expect(page.Locator("[data-details=anna]")).ToContainTextAsync(Rating);
        await Expect(page.Locator("[data-details=cleo]")).ToContainTextAsync("stuck");
        await AssertAccessibleAsync(page);

        await OpenAsync(page, "operator?id=ben");
        await Expect(page.Locator(".alarm")).ToContainTextAsync("The sensor that raised this alarm has stopped");
        await Expect(page.Locator(".source-legend")).ToContainTextAsync("Check-in");
        await AssertAccessibleAsync(page);

        await OpenAsync(page, "wall");
        await Expect(notices).ToContainTextAsync("Who is at the workstation of dora?");
        await Expect(Tile(page, "anna")).ToContainTextAsync("Check-in");
        Assert.DoesNotContain(Note, await page.ContentAsync());
        Assert.DoesNotContain(Rating, await page.ContentAsync());
        await AssertAccessibleAsync(page);

        // The second click of a double click comes when the next question has taken the place of the first.
        await Button(page, "Nobody: it was left running").ClickAsync();
        await Expect(notices).ToContainTextAsync("workstation of emil?");
        await Button(page, "Nobody: it was left running").HoverAsync();
        await page.Mouse.DownAsync(new() { ClickCount = 2 });
        await page.Mouse.UpAsync(new() { ClickCount = 2 });
        await Button(page, "Someone is working: watch again").ClickAsync();
        await Expect(notices).ToContainTextAsync("workstation of finn?");
        await Expect(Tile(page, "emil")).ToContainTextAsync("Critical");
        Assert.Equal("off-duty", await site.Api.OperatorStatusAsync("dora"));
        await page.CloseAsync();

        var viewer = await SignInAsync(site, Role.Viewer);
        await Expect(viewer.GetByLabel("Notices")).ToContainTextAsync("Tell a supervisor");
        await Expect(viewer.GetByLabel("Notices").GetByRole(AriaRole.Button)).ToHaveCountAsync(0);
        await Expect(Tile(viewer, "anna")).ToContainTextAsync("Check-in");
        Assert.DoesNotContain(Rating, await viewer.ContentAsync());
        await viewer.CloseAsync();
    }

    private static LocatorAssertionsToContainTextOptions AsSeen => new() { UseInnerText = true };

    private static async Task FillRoomAsync(SiteTest site)
    {
        await site.Api.PutAsync("policies/default", """{"stuckAfterSeconds":60}""");
        await site.Api.PostAsync("handovers", $$"""{"note":"{{Note}}"}""");
        await site.Agent.SendAsync("anna", 0.1, AllDay);
        await CheckInAsync(site, "anna", rating: 9);
        await site.Agent.SendAsync("ben", 0.7, validFor: 30);
        await CheckInAsync(site, "ben", rating: 2);
        await site.Agent.SendAsync("gus", 0.15, AllDay);
        foreach (var id in SignedOff)
        {
            await site.Agent.SendAsync(id, 0.1, AllDay);
            await site.Api.PutAsync($"operators/{id}/duty", """{"duty":"off"}""");
        }

        for (var round = 0; round < 32; round++)
        {
            await site.PassAsync(3);
            await site.Agent.SendAsync("cleo", 0.12, AllDay);
            var kr = round % 2 == 0 ? 0.89 : 0.9;
            await Task.WhenAll(SignedOff.Select(id => site.Agent.SendAsync(id, kr, AllDay)));
        }
    }

    private static async Task CheckInAsync(SiteTest site, string id, int rating)
    {
        var link = await site.Api.PostAsync($"operators/{id}/check-in/link");
        var own = new ApiClient(site.Api.Site, link.Text("url").Split('#')[1]);
        await own.PostAsync("/check-in/state", $$"""{"id":"first","rating":{{rating}}}""");
    }
}
