namespace OperatorMonitor.Core.Tests.OwnPage;

public class DeskSignInTests : OwnPageTest
{
    [Fact]
    public async Task A_desks_link_shows_nobodys_data_until_their_code_is_given()
    {
        await SeatAsync("anna");
        await AnnasPage.PostAsync("/check-in/state", """{"id":"1","rating":9}""");

        Assert.Equal("null null ", (await StateOfAsync(DeskPage)).Pick("name", "standing", "history"));
        await DeskPage.RefusedAsync(409, "GET", "/check-in/record");
        await DeskPage.RefusedAsync(409, "GET", "/check-in/everything");
        await DeskPage.RefusedAsync(409, "POST", "/check-in/state", """{"id":"2","rating":1}""");
        await DeskPage.RefusedAsync(409, "POST", "/check-in/duty", """{"action":"go-home"}""");
        await DeskPage.RefusedAsync(409, "POST", "/check-in/session", SignIn("ben", Code));

        var page = await SitDownAsync();
        await RestartAsync();
        page = new ApiClient(Api.Site, page.Token);
        Assert.Equal("critical", (await StateOfAsync(page))["standing"]!.Text("status"));
        Assert.Equal("anna", (await page.GetAsync("/check-in/everything"))["operator"]!.Text("id"));
        await page.RefusedAsync(409, "POST", "/check-in/code");
    }

    [Fact]
    public async Task A_session_ends_with_the_duty_and_does_not_come_back_with_the_next()
    {
        await RosterAsync("anna", Hour, 2 * Hour, "d1");
        var page = await SitDownAsync();
        Assert.Equal("anna", await OccupantAsync());

        await SeatAsync("ben");
        Assert.Equal("null", (await StateOfAsync(page)).Text("name"));

        await PassAsync(Hour);
        Assert.Equal("anna", await OccupantAsync());
        Assert.Equal("null", (await StateOfAsync(page)).Text("name"));
    }

    [Fact]
    public async Task Five_wrong_codes_lock_it_also_across_a_restart_and_a_new_code_opens_it()
    {
        for (var attempt = 0; attempt < 5; attempt++)
        {
            Assert.Contains(
                "not your code",
                await DeskPage.RefusedAsync(409, "POST", "/check-in/session", SignIn("anna", "1"))
            );
        }

        await RestartAsync();
        Assert.Contains(
            "after 08:15",
            await DeskPage.RefusedAsync(409, "POST", "/check-in/session", SignIn("anna", Code))
        );

        await PassAsync(15 * Minute);
        await DeskPage.RefusedAsync(409, "POST", "/check-in/session", SignIn("anna", "1"));
        Assert.Contains(
            "after 08:30",
            await DeskPage.RefusedAsync(409, "POST", "/check-in/session", SignIn("anna", Code))
        );
        Assert.Equal("null", await OccupantAsync());

        var newCode = (await AnnasPage.PostAsync("/check-in/code")).Text("code");
        await DeskPage.PostAsync("/check-in/session", SignIn("anna", newCode.Insert(3, " ")));
        Assert.Equal("anna", await OccupantAsync());
        Assert.Equal(
            6,
            (await Api.ListAsync("audit?operator=anna")).Count(entry =>
                entry.Text("action").Contains("wrong desk code")
            )
        );
    }

    [Fact]
    public async Task A_crews_desk_lists_only_its_crew_and_a_replaced_or_deleted_link_opens_nothing()
    {
        await Api.PutAsync("crews/South", "{}");
        await Api.PutAsync("operators/ben", """{"crew":"south"}""");
        await Api.PostAsync("operators/ben/check-in/link");
        await Api.PutAsync("desks/d1", """{"crew":"south"}""");

        Assert.Equal("ben", Assert.Single((await DeskPage.GetAsync("/check-in/people")).AsArray())!.Text("id"));
        await DeskPage.RefusedAsync(409, "POST", "/check-in/session", SignIn("anna", Code));
        await AnnasPage.RefusedAsync(409, "GET", "/check-in/people");

        var next = new ApiClient(Api.Site, (await Api.PostAsync("desks/d1/link")).Text("url").Split('#')[1]);
        await DeskPage.RefusedAsync(403, "GET", "/check-in/state");
        await Api.OkAsync("DELETE", "desks/d1", null);
        await Api.PutAsync("desks/d1", "{}");
        await next.RefusedAsync(403, "GET", "/check-in/state");
    }
}
