using OperatorMonitor.Core.Features.Privacy;

namespace OperatorMonitor.Core.Tests.OwnPage;

public class CameraSourceTests : OwnPageTest
{
    [Fact]
    public async Task It_is_off_at_first_and_a_change_of_mode_keeps_the_mapping()
    {
        Assert.Equal("off", (await Api.GetAsync("camera")).Text("mode"));
        await AnnasPage.RefusedAsync(409, "POST", "/check-in/camera", Reports(Report(0.2, 0)));
        await Api.RefusedAsync(
            400,
            "PUT",
            "camera",
            """{"curve":[{"perclos":0.2,"kr":0.1},{"perclos":0.1,"kr":0.5}]}"""
        );
        await Api.RefusedAsync(400, "PUT", "camera", """{"curve":[null,null]}""");

        await Api.PutAsync("camera", """{"longClosureKr":0.9}""");
        await AllowAsync("trial");
        await RestartAsync();

        Assert.Equal("trial 0.9", (await StateOfAsync(AnnasPage))["camera"]!.Pick("mode", "longClosureKr"));
    }

    [Theory]
    [InlineData("""{"ts":TS,"sight":"too-dark","kr":0.1}""")]
    [InlineData("""{"ts":TS,"sight":"seeing"}""")]
    [InlineData("""{"ts":TS,"sight":"seeing","kr":1.5}""")]
    [InlineData("""{"ts":0,"sight":"seeing","kr":0.1}""")]
    [InlineData("""{"ts":TS,"sight":"seeing","kr":0.1,"picture":"AAAA"}""")]
    [InlineData("null")]
    public async Task A_report_that_is_more_or_less_than_it_should_be_is_refused(string report)
    {
        await AllowAsync("alarm");
        var body = $$"""{"reports":[{{report.Replace("TS", Report(null, 0).Text("ts"))}}]}""";

        await AnnasPage.RefusedAsync(400, "POST", "/check-in/camera", body);

        Assert.Empty(await Api.KrsAsync("anna"));
    }

    [Fact]
    public async Task The_worst_of_three_sources_counts_and_no_other_clears_the_cameras_alarm()
    {
        await AllowAsync("alarm");
        await AnnasPage.PostAsync("/check-in/state", """{"id":"1","rating":1}""");
        await PassAsync(1);
        await SeeAsync(0.7);
        await Agent.SendAsync("anna", Reading(0.2, Now));
        await RestartAsync();

        var sources = (await Api.GetAsync("operators/anna"))["sources"]!.AsArray();
        Assert.Equal(
            ["agent 0.2", "camera 0.7", "check-in 0.05"],
            sources.Select(source => source!.Pick("source", "kr"))
        );
        Assert.Equal("critical camera", await ReplayedAsync("anna", Now, "status", "source"));

        await Agent.SendAsync("anna", 0.1);
        await PassAsync(Hour);
        Assert.Equal("critical source-silent", await ViewAsync("anna", "status", "flags"));

        for (var second = 0; second <= 30; second += 5)
        {
            await SeeAsync(0.1);
            await PassAsync(5);
        }

        Assert.Equal(["anna performance null recovered"], await AlarmsAsync());
    }

    [Fact]
    public async Task A_short_absence_is_shown_with_its_reason_and_only_a_long_one_raises_an_alarm()
    {
        await AllowAsync("alarm");
        await SeeAsync(0.1);
        await PassAsync(20);
        Assert.Equal("silent", await SightAsync());

        await SeeAsync(null);
        await RestartAsync();
        Assert.Equal("no-face", await SightAsync());
        Assert.Equal($"no-data {Iso(315)}", await ViewAsync("anna", "status", "graceUntil"));

        await PassAsync(280);
        await SeeAsync(0.1);
        await PassAsync(314);
        Assert.Empty(await AlarmsAsync());
        await PassAsync(1);
        Assert.Equal(["anna no-data null null"], await AlarmsAsync());

        Assert.Contains("no-face", await ReplayedAsync("anna", 30, "camera"));
        var report = await Api.GetAsync($"report?from={Iso(0)}&to={Iso(615)}");
        Assert.Equal("30 585", report["operators"]![0]!.Pick("normalSeconds", "noDataSeconds"));
    }

    [Fact]
    public async Task On_trial_it_is_charted_and_raises_nothing_and_what_if_shows_what_it_would_have()
    {
        await AllowAsync("trial");
        await Agent.SendAsync("anna", 0.1);
        await PassAsync(5);
        await SeeAsync(0.7);
        await PassAsync(60);
        await RestartAsync();

        Assert.Equal("normal 0.1", await ViewAsync("anna", "status", "kr"));
        Assert.Empty(await AlarmsAsync());
        var range = $"from={Iso(0)}&to={Iso(60)}";
        var course = await Api.GetAsync($"operators/anna/course?{range}");
        Assert.Equal(
            ["agent false", "camera true"],
            course["sources"]!.AsArray().Select(line => line!.Pick("source", "isTrial"))
        );
        Assert.All(course["points"]!.AsArray(), point => Assert.Equal(0.1, point!.Number("kr")));
        Assert.InRange((await Api.GetAsync($"report?{range}"))["operators"]![0]!.Number("lowestPd"), 0.99, 1);

        Assert.Equal(1, await CriticalInTrialAsync(withCamera: true));
        Assert.Equal(0, await CriticalInTrialAsync(withCamera: false));
    }

    [Fact]
    public async Task What_if_also_judges_a_trial_that_put_nobody_on_duty()
    {
        await AllowAsync("trial");
        await SeeAsync(0.7);
        await PassAsync(5);
        await SeeAsync(0.7);
        await PassAsync(60);

        Assert.Equal("off", await ViewAsync("anna", "duty"));
        Assert.Equal(1, await CriticalInTrialAsync(withCamera: true));
    }

    [Fact]
    public async Task A_desks_backlog_goes_to_whoever_was_measured_and_once()
    {
        await AllowAsync("alarm");
        var nobody = (await StateOfAsync(DeskPage)).Text("sitter");
        await PassAsync(10);
        await SeatAsync("anna");
        var anna = (await StateOfAsync(DeskPage)).Text("sitter");
        await PassAsync(50);
        await SeatAsync("ben");
        var ben = (await StateOfAsync(DeskPage)).Text("sitter");
        await PassAsync(15);

        // The third was measured before the page had heard that ben sat down.
        var backlog = Reports(
            Report(0.11, 5, nobody),
            Report(0.7, 55, anna),
            Report(0.7, 62, anna),
            Report(0.12, 75, ben)
        );
        await DeskPage.PostAsync("/check-in/camera", backlog);
        await DeskPage.PostAsync("/check-in/camera", backlog);

        Assert.Equal([0.11], await Api.KrsAsync("desk:d1"));
        Assert.Equal([0.7], await Api.KrsAsync("anna"));
        Assert.Equal([0.12], await Api.KrsAsync("ben"));
        Assert.Empty(await AlarmsAsync());
    }

    [Fact]
    public async Task It_keeps_someone_watched_in_overtime_and_is_flagged_after_a_sign_off()
    {
        await AllowAsync("alarm");
        await RosterAsync("anna", 0, 60, "d1");
        await PassAsync(55);
        await SeeAsync(0.1);
        await PassAsync(60);
        Assert.Equal("on d1 overtime", await ViewAsync("anna", "duty", "desk", "flags"));

        await Api.PutAsync("operators/anna/duty", """{"duty":"off"}""");
        await PassAsync(5);
        await SeeAsync(0.7);
        Assert.Equal("off reporting-while-off", await ViewAsync("anna", "duty", "flags"));
    }

    [Fact]
    public async Task Export_and_retention_reach_what_the_page_has_said()
    {
        await AllowAsync("alarm");
        await SeeAsync(0.1);
        await ActAsync(AnnasPage, "ask-for-break");
        await ActAsync(AnnasPage, "go-home");
        async Task<(int, int)> CountsAsync()
        {
            var all = await Api.GetAsync("operators/anna/everything");
            return (all["cameraSights"]!.AsArray().Count, all["breakRequests"]!.AsArray().Count);
        }

        Assert.Equal((1, 1), await CountsAsync());

        await Api.PutAsync("privacy", """{"readingDays":2,"alarmDays":2}""");
        await PassAsync(4 * 24 * Hour);
        await Host.Get<RetentionSweeper>().SweepAsync(default);
        Assert.Equal((0, 0), await CountsAsync());
    }

    private Task<JsonNode> AllowAsync(string mode) => Api.PutAsync("camera", $$"""{"mode":"{{mode}}"}""");

    private async Task<string> SightAsync() => (await Api.GetAsync("operators/anna"))["camera"]!.Text("sight");

    private async Task<double> CriticalInTrialAsync(bool withCamera)
    {
        var body = new JsonObject
        {
            ["from"] = Iso(0),
            ["to"] = Iso(60),
            ["withCameraTrial"] = withCamera,
        };
        return (await Api.PostAsync("what-if", body.ToJsonString()))["trial"]!.Number("critical");
    }
}
