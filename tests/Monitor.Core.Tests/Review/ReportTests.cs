using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Tests.Review;

public class ReportTests : SiteTest
{
    private static readonly string Range = $"from={Iso(0)}&to={Iso(1200)}";

    [Fact]
    public async Task A_report_adds_up_each_state_and_measures_the_alarm_load()
    {
        await ShiftAsync();
        var report = await Api.GetAsync($"report?{Range}");
        var (first, second) = (report["operators"]![0]!, report["operators"]![1]!);
        string[] figures =
        [
            "normalSeconds",
            "warningSeconds",
            "criticalSeconds",
            "noDataSeconds",
            "awaySeconds",
            "alarms",
            "interventions",
        ];
        Assert.Equal(("480 90 330 0 300 2 1", "180 120 0 900 0 2 0"), (first.Pick(figures), second.Pick(figures)));
        Assert.Equal((1, 0.25), (first.Number("coverage"), second.Number("coverage")));
        Assert.Equal(0.824558650803, first.Number("lowestPt"), 1e-9);
        Assert.Equal(0.353723597606, first.Number("lowestPd"), 1e-9);
        Assert.Equal(
            "5 2.5 4 0 0",
            report["load"]!.Pick("annunciations", "perTenMinutes", "mostInTenMinutes", "floods", "chattering")
        );
        Assert.Equal("100 100", report.Pick("medianSecondsToAcknowledge", "longestSecondsToAcknowledge"));
        Assert.Equal(
            ["a performance", "b no-data", "b performance"],
            report["stillOpen"]!.AsArray().Select(alarm => alarm!.Pick("operator", "kind"))
        );

        var lane = (await Api.ListAsync($"timeline?{Range}"))[0];
        Assert.Equal(
            ["normal", "warning", "critical", "normal", "critical"],
            lane["spans"]!.AsArray().Select(span => span!.Text("status"))
        );
        Assert.Equal(
            ["alarm", "alarm", "acknowledgement", "alarm", "intervention"],
            lane["marks"]!.AsArray().Select(mark => mark!.Text("kind"))
        );
        Assert.Contains("31 days", await Api.RefusedAsync(400, "GET", $"report?from={Iso(-40 * 86_400)}&to={Iso(0)}"));
    }

    [Fact]
    public async Task What_if_under_the_real_policy_gives_the_real_alarms_and_under_another_says_which_change()
    {
        await ShiftAsync();
        async Task<JsonNode> TryAsync(string more) =>
            await Api.PostAsync("what-if", $$"""{"from":"{{Iso(0)}}","to":"{{Iso(1200)}}",{{more}}}""");
        var before = await Api.GetAsync("alarms");
        var same = await TryAsync(""" "policy":"default" """);
        Assert.Equal(
            (same["actual"]!.ToJsonString(), "0 0 0"),
            (same["trial"]!.ToJsonString(), same.Pick("missed", "later", "new"))
        );

        var calmer = await TryAsync(""" "policy":{"warningDelaySeconds":150,"criticalDelaySeconds":40} """);
        Assert.Equal(
            ("4 2 1440", "3 2 1150"),
            (
                calmer["actual"]!.Pick("alarms", "critical", "secondsInAlarm"),
                calmer["trial"]!.Pick("alarms", "critical", "secondsInAlarm")
            )
        );
        Assert.Equal(
            ["a critical 130 40", "a critical 40 40", "b warning null null"],
            calmer["changed"]!
                .AsArray()
                .Select(alarm => alarm!.Pick("operator", "severity", "laterBySeconds", "criticalLaterBySeconds"))
        );

        Assert.Equal("2", (await TryAsync(""" "policy":{"warning":{"pd":0.9999}} """))["trial"]!.Text("critical"));
        Assert.Equal("1", (await TryAsync(""" "model":"radio-monitoring-published" """))["trial"]!.Text("critical"));
        Assert.Equal(before.ToJsonString(), (await Api.GetAsync("alarms")).ToJsonString());
    }

    [Fact]
    public async Task A_handover_note_waits_for_the_next_supervisors_signature_and_stays_text_in_csv()
    {
        await Agent.SendAsync("a", 0.2);
        await Api.PostAsync("handovers", """{"note":"=Desk A was tiring"}""");
        await Api.RefusedAsync(409, "POST", "handovers/1/sign");
        await RestartAsync(downSeconds: 7 * 3600);
        Assert.Single(Host.Get<LiveBoard>().Snapshot().UnsignedHandovers);
        Assert.Equal(
            ["Late 0", "Early 1"],
            (await Api.ListAsync("shifts?limit=1")).Select(shift => shift.Pick("name", "unsignedHandovers"))
        );

        await (await ApiAsAsync("next", Role.Supervisor)).PostAsync("handovers/1/sign");
        Assert.Equal("next", (await Api.PostAsync("handovers/1/sign")).Text("signedBy"));
        Assert.Empty(Host.Get<LiveBoard>().Snapshot().UnsignedHandovers);
        Assert.Contains(
            $"\n'=Desk A was tiring,admin,{Iso(0)},next,",
            (await Api.SendAsync("GET", $"report.csv?from={Iso(-7200)}&to={Iso(6 * 3600)}")).Body
        );
    }

    [Fact]
    public async Task A_saved_schedule_decides_who_goes_home_and_outlasts_a_restart()
    {
        await Agent.SendAsync("a", 0.2, validFor: 3600);
        await Api.PutAsync(
            "schedule",
            """{"timeZone":"Asia/Tokyo","shifts":[{"name":"Day","start":"09:00","end":"18:00"}]}"""
        );
        await RestartAsync(downSeconds: 3700);
        Assert.Equal(("off-duty", 0), (await Api.OperatorStatusAsync("a"), (await Api.ListAsync("alarms")).Count));
        Assert.Equal("Asia/Tokyo", (await Api.GetAsync("schedule")).Text("timeZone"));
    }

    /// <summary>
    /// Twenty minutes. "a" tires, has a break and tires again. "b" has one short warning, and then falls silent.
    /// </summary>
    private async Task ShiftAsync()
    {
        (double Second, Func<Task> Step)[] steps =
        [
            (0, () => Agent.SendAsync("a", 0.2)),
            (0, () => Agent.SendAsync("b", 0.4)),
            (100, () => Agent.SendAsync("a", 0.4)),
            (100, () => Agent.SendAsync("b", 0.2, validFor: 200)),
            (200, () => Agent.SendAsync("a", 0.6)),
            (210, () => Api.PostAsync("alarms/2/acknowledge")),
            (400, () => Api.PostAsync("operators/a/interventions", """{"kind":"break","minutes":5}""")),
            (500, () => Agent.SendAsync("a", 0.95)),
            (600, () => Agent.SendAsync("a", 0.1)),
            (1070, () => Agent.SendAsync("a", 0.5)),
            (1300, () => Agent.SendAsync("a", 0.99)),
        ];
        foreach (var (second, step) in steps)
        {
            await PassAsync(second - (Clock.GetUtcNow() - Start).TotalSeconds);
            await step();
        }
    }
}
