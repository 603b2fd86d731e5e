using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Tests.Sources;

public class CheckInTests : SiteTest
{
    private const string State = "/check-in/state";

    [Fact]
    public async Task A_test_counts_against_their_own_baseline_on_that_kind_of_device()
    {
        var anna = await LinkAsync("anna");
        Assert.Equal("0.38 no-baseline", await CheckInAsync(anna, 7, 600));
        for (var rested = 0; rested < 3; rested++)
        {
            Assert.Equal("0.12 no-baseline", await CheckInAsync(anna, 3, 320));
        }

        Assert.Equal("0.12 no-baseline", await CheckInAsync(anna, 3, 400, "touch"));
        Assert.Equal("0.65 baseline", await CheckInAsync(anna, 3, 400));
        Assert.Equal("critical check-in", (await Api.GetAsync("operators/anna")).Pick("status", "source"));

        Assert.Equal("0.65 earlier-test", await CheckInAsync(anna, 1));
        Assert.Equal("0.65 earlier-test", await CheckInAsync(anna, 1, 400, "touch"));
        Assert.Equal("0.15 baseline", await CheckInAsync(anna, 1, 320));
        await Api.OkAsync("DELETE", "operators/anna/check-in/baseline", null);
        Assert.Equal("3", (await anna.GetAsync(State))["testsNeeded"]!.Text("keyboard"));
    }

    [Fact]
    public async Task A_result_holds_for_its_time_through_a_restart_and_then_they_are_due()
    {
        async Task<string> StandingAsync() =>
            $"{await Api.OperatorStatusAsync("anna")} {Assert.Single(await Api.ListAsync("check-ins")).Text("isDue")}";
        var anna = await LinkAsync("anna");
        Assert.Equal("off-duty false", await StandingAsync());
        await Api.PostAsync("operators/anna/check-in/ask");
        Assert.Equal("true", (await anna.GetAsync(State)).Text("asked"));

        Assert.Equal("0.08 rating", await CheckInAsync(anna, 2));
        await RestartAsync(downSeconds: 6000);
        Assert.Equal("normal false", await StandingAsync());
        Assert.Equal("check-in", (await Api.GetAsync("operators/anna")).Text("source"));
        await PassAsync(1199);
        Assert.Equal("normal true", await StandingAsync());
        await PassAsync(2);
        Assert.Equal("no-data true", await StandingAsync());
    }

    [Fact]
    public async Task A_request_to_check_in_waits_for_their_duty_and_ends_with_it()
    {
        var anna = await LinkAsync("anna");
        await Api.PostAsync("operators/anna/check-in/ask");

        await Agent.SendAsync("anna", "on", "duty");
        Assert.Equal("true", (await anna.GetAsync(State)).Text("asked"));
        await Agent.SendAsync("anna", "off", "duty");
        Assert.Equal("false", (await anna.GetAsync(State)).Text("asked"));
    }

    [Fact]
    public async Task A_link_opens_their_own_history_and_nothing_else_until_it_is_replaced_or_revoked()
    {
        var (anna, ben) = (await LinkAsync("anna"), await LinkAsync("ben"));
        for (var again = 0; again < 2; again++)
        {
            await anna.PostAsync(State, """{"id":"same","rating":9}""");
        }

        Assert.Equal([0.62], await Api.KrsAsync("anna"));
        Assert.Single((await anna.GetAsync(State))["history"]!.AsArray());
        Assert.Empty((await ben.GetAsync(State))["history"]!.AsArray());
        await ben.RefusedAsync(401, "GET", "operators");
        await Api.RefusedAsync(403, "GET", State);
        await (await ApiAsAsync("lead", Role.Supervisor)).RefusedAsync(403, "POST", "operators/ben/check-in/link");
        foreach (
            var body in (string[])
                [
                    "",
                    "{}",
                    """{"id":"x","rating":10}""",
                    """{"id":"x","rating":1,"test":{}}""",
                    """{"id":"x","rating":1,"test":{"device":"mouse","reactionsMs":[1e999]}}""",
                ]
        )
        {
            await ben.RefusedAsync(400, "POST", State, body);
        }

        await LinkAsync("anna");
        await Api.OkAsync("DELETE", "operators/ben/check-in/link", null);
        await anna.RefusedAsync(403, "GET", State);
        await ben.RefusedAsync(403, "POST", State, """{"id":"x","rating":1}""");
    }

    [Fact]
    public async Task The_mapping_can_be_changed_and_is_checked()
    {
        Assert.Contains(
            "nine values",
            await Api.RefusedAsync(400, "PUT", "check-ins/mapping", """{"ratingKr":[0.1]}""")
        );
        await Api.PutAsync("check-ins/mapping", """{"baselineTests":1,"krPerSlowing":1}""");
        await RestartAsync();
        var anna = await LinkAsync("anna");
        await CheckInAsync(anna, 1, 320);
        Assert.Equal("0.35 baseline", await CheckInAsync(anna, 1, 400));
    }

    private static async Task<string> CheckInAsync(
        ApiClient own,
        int rating,
        int? reactionMs = null,
        string device = "keyboard"
    )
    {
        var test = reactionMs is null
            ? "null"
            : $$"""{"device":"{{device}}","reactionsMs":[{{string.Join(',', Enumerable.Repeat(reactionMs, 50))}}]}""";
        return (await own.PostAsync(State, $$"""{"id":"{{Guid.NewGuid()}}","rating":{{rating}},"test":{{test}}}"""))[
            "history"
        ]![0]!.Pick("kr", "basis");
    }

    private async Task<ApiClient> LinkAsync(string id) =>
        new(Api.Site, (await Api.PostAsync($"operators/{id}/check-in/link")).Text("url").Split('#')[1]);
}
