using Microsoft.Playwright;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Browser;

public class PeopleAndPlanTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Hostile = "<img src=x onerror=alert(1)> Cleo";

    [Fact]
    public async Task An_administrator_adds_merges_and_archives_people_and_prints_their_links()
    {
        await using var site = await StartSiteAsync();
        site.StartTicking();
        var page = await SignInAsync(site, Role.Admin);
        var names = page.Locator("tbody th bdi");

        await OpenAsync(page, "settings/staff-list");
        await page.GetByLabel("Or paste the list").FillAsync($"Anna Berg\tNorth\nAna Berg\tNorth\n{Hostile}\t");
        await page.Keyboard.PressAsync("Tab");
        await Expect(page.GetByLabel("What would change")).ToContainTextAsync("Much like Anna Berg");
        await Button(page, "Import the list").ClickAsync();
        await Expect(names).ToHaveTextAsync([Hostile, "Ana Berg", "Anna Berg"]);

        await Button(page, "Add a person…").ClickAsync();
        await page.Locator("dialog input").First.FillAsync("Berg, Anna");
        await Expect(page.Locator("dialog .caution")).ToContainTextAsync("is on the staff already");
        await Button(page, "Add").ClickAsync();
        await Expect(page.Locator("dialog .fault")).ToContainTextAsync("has the id 'anna-berg' already");
        await page.Locator("dialog input").First.FillAsync("Ben Okafor");
        await Button(page, "Add").ClickAsync();

        await Button(page, "Merge Ana Berg").ClickAsync();
        await page.GetByLabel("The person to keep").SelectOptionAsync("anna-berg");
        await Button(page, "Merge for good").ClickAsync();
        await Button(page, "Archive Ben Okafor").ClickAsync();
        await Button(page, "Archive").ClickAsync();
        await Expect(names).ToHaveTextAsync([Hostile, "Anna Berg"]);
        await page.GetByLabel("Show the 1 archived").CheckAsync();
        await Expect(Button(page, "Restore Ben Okafor")).ToBeVisibleAsync();
        await AssertAccessibleEverywhereAsync(page);

        await Link(page, "Print check-in links").ClickAsync();
        await Button(page, "Make 2 links").DblClickAsync();
        await Expect(page.Locator(".link-sheet bdi")).ToHaveTextAsync([Hostile, "Anna Berg"]);
        await AssertAccessibleEverywhereAsync(page);
        var link = await Tile(page, "anna-berg").Locator("code").InnerTextAsync();
        var ownPage = new ApiClient(site.Api.Site, link.Split('#')[1]);
        await ownPage.PostAsync("/check-in/state", """{"id":"first","rating":9}""");
        Assert.Equal([0.62], await site.Api.KrsAsync("anna-berg"));
    }

    [Fact]
    public async Task A_dialog_that_is_open_learns_of_someone_who_is_added_and_moves_no_other_name()
    {
        await using var site = await StartSiteAsync();
        await site.Api.PutAsync("operators/zoe", """{"name":"Zoe Ward"}""");
        await site.Api.PutAsync("desks/d1", """{"name":"Desk 1"}""");
        site.StartTicking();
        var page = await SignInAsync(site, Role.Admin);

        await page.Locator("button[data-desk=d1]").ClickAsync();
        var toSeat = page.Locator(".people-choices bdi");
        await Expect(toSeat).ToHaveTextAsync(["Zoe Ward"]);
        await site.Api.PutAsync("operators/anna", """{"name":"Anna Berg"}""");
        await Expect(toSeat).ToHaveTextAsync(["Zoe Ward", "Anna Berg"]);
        await AssertAccessibleEverywhereAsync(page);

        await OpenAsync(page, "check-ins");
        await Button(page, "Give someone a link…").ClickAsync();
        var toChoose = page.Locator("dialog optgroup option");
        await page.Locator("dialog select").SelectOptionAsync("zoe");
        await site.Api.PutAsync("operators/ben", """{"name":"Ben Okafor"}""");
        await Expect(toChoose).ToHaveTextAsync(["Anna Berg", "Zoe Ward", "Ben Okafor"]);
        await Expect(page.Locator("dialog select")).ToHaveValueAsync("zoe");

        await OpenAsync(page, "settings");
        await Button(page, "Add a person…").ClickAsync();
        await page.Locator("dialog input").First.FillAsync("Diaz, Cleo");
        await site.Api.PutAsync("operators/cleo", """{"name":"Cleo Diaz"}""");
        await Expect(page.Locator("dialog .caution")).ToContainTextAsync("Cleo Diaz is on the staff already");
    }

    [Fact]
    public async Task A_supervisor_fills_a_pattern_and_then_adds_moves_swaps_and_cancels_duties()
    {
        await using var site = await StartSiteAsync();
        await site.Api.PutAsync("crews/North", "{}");
        await site.Api.PutAsync("operators/anna", """{"name":"Anna Berg","crew":"North"}""");
        await site.Api.PutAsync("operators/ben", """{"name":"Ben Okafor"}""");
        await site.Api.PutAsync("desks/d1", """{"name":"Desk 1"}""");
        site.StartTicking();
        var page = await SignInAsync(site, Role.Supervisor);
        var today = site.Now.Date;
        ILocator Cell(string id, int day) => Tile(page, id).Locator($"[data-day='{today.AddDays(day):yyyy-MM-dd}']");

        await OpenAsync(page, "plan/pattern");
        await page.Locator("select").SelectOptionAsync("North");
        await page.Locator("[placeholder^='Such as']").FillAsync("EN--");
        await page.GetByLabel("Repeat it until").FillAsync($"{today.AddDays(8):yyyy-MM-dd}");
        await page.GetByLabel("Anna Berg").SelectOptionAsync("d1");
        await Button(page, "Preview").ClickAsync();
        await Expect(page.Locator("form")).ToContainTextAsync("4 duties would be added");
        await AssertAccessibleEverywhereAsync(page);
        await Button(page, "Save to the roster").ClickAsync();
        await Expect(Cell("anna", 2)).ToHaveTextAsync("Night Desk 1");

        await Cell("ben", 3).Locator("button").ClickAsync();
        await page.GetByLabel("From").FillAsync("9");
        await page.GetByLabel("To", new() { Exact = true }).FillAsync("17.30");
        await Button(page, "Save").ClickAsync();
        await Expect(Cell("ben", 3)).ToContainTextAsync("09:00–17:30");

        await Cell("anna", 2).Locator(".duty").DragToAsync(Cell("ben", 4));
        await Expect(Cell("ben", 4)).ToHaveTextAsync("Night Desk 1");
        await Cell("anna", 1).Locator(".duty").DragToAsync(Cell("ben", 3));
        await Expect(page.Locator(".toast-fault")).ToContainTextAsync("Ben Okafor is rostered on");

        await Cell("anna", 1).Locator(".duty").ClickAsync();
        await AssertAccessibleEverywhereAsync(page);
        await Button(page, "Swap with a colleague…").ClickAsync();
        await page.GetByLabel("Colleague").SelectOptionAsync("ben");
        await page.GetByLabel("Their duty").SelectOptionAsync(new SelectOptionValue { Index = 1 });
        await Button(page, "Swap").ClickAsync();
        await Expect(Cell("ben", 1)).ToHaveTextAsync("Early Desk 1");

        await Cell("anna", 5).Locator(".duty").ClickAsync();
        await page.GetByLabel("Absent").CheckAsync();
        await Button(page, "Save").ClickAsync();
        await Expect(Cell("anna", 5)).ToHaveTextAsync("Early Absent");
        await Cell("anna", 6).Locator(".duty").ClickAsync();
        await Button(page, "Take it off the roster").ClickAsync();
        await Expect(Cell("anna", 6).Locator(".duty")).ToHaveCountAsync(0);
        await AssertAccessibleEverywhereAsync(page);

        var duties = await site.Api.ListAsync("roster");
        Assert.Equal(["ben d1", "anna null", "ben d1"], duties.Select(duty => duty.Pick("operator", "desk")));
    }
}
