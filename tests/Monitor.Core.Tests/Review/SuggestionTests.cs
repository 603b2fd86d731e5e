using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Suggestions;

namespace OperatorMonitor.Core.Tests.Review;

public class SuggestionTests : HistoryTest
{
    private static readonly string[] Tuned =
    [
        "warningDelaySeconds",
        "criticalDelaySeconds",
        "clearDelaySeconds",
        "deadband",
    ];

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task It_finds_the_nearest_delays_that_call_once_for_each_real_episode()
    {
        await ImportAsync(Rows("anna", -2 * Day, 30 * Hour, NoisyHour));

        var suggestion = await SuggestAsync();

        // The blips last 40 s, and the dip in an episode 50 s.
        var policy = suggestion["policy"]!;
        Assert.Equal("45 0 60 0.02", policy.Pick(Tuned));
        Assert.Equal(suggestion["today"]!.Pick("warning", "critical"), policy.Pick("warning", "critical"));
        Assert.Equal(
            "150 30 true true",
            suggestion["whole"]!.Pick("callsToday", "calls", "keepsCritical", "keepsTime")
        );
        Assert.Equal(
            "About a fifth of the calls; a warning waits 45\u00A0s past the limit, where today it waits 10\u00A0s; alarms take longer to clear.",
            suggestion.Text("summary")
        );

        var check = suggestion["check"]!;
        Assert.Equal("true", check.Text("held"));
        Assert.Equal("100 20", check["searched"]!.Pick("callsToday", "calls"));
        Assert.Equal("50 10", check["unseen"]!.Pick("callsToday", "calls"));
        Assert.Contains(
            "30 120",
            suggestion["trade"]!.AsArray().Select(point => point!.Pick("warningDelaySeconds", "calls"))
        );
        var example = suggestion["example"]!;
        Assert.Equal(
            (80, 16),
            (example["before"]!["marks"]!.AsArray().Count, example["after"]!["marks"]!.AsArray().Count)
        );

        var whatIf = await Api.PostAsync("what-if", Body($",\"policy\":{policy.ToJsonString()}"));
        Assert.Equal(whatIf.ToJsonString(), suggestion["result"]!.ToJsonString());
        Assert.Equal("10", (await Api.GetAsync("policies/default")).Text("warningDelaySeconds"));

        await Api.PutAsync("policies/default", policy.ToJsonString());
        var again = await SuggestAsync();
        Assert.Equal(policy.ToJsonString(), again["policy"]!.ToJsonString());
        Assert.StartsWith("Keep today's values", again.Text("summary"));
    }

    [Fact]
    public async Task A_clear_delay_that_would_hide_a_relapse_is_not_suggested()
    {
        // Two minutes critical in every six: only an alarm that never cleared would call less.
        await ImportAsync(Rows("anna", -Day, 2 * Hour, second => second % 360 < 120 ? Critical : Fine));

        var suggestion = await SuggestAsync();

        Assert.Equal("10 0 30 0.02", suggestion["policy"]!.Pick(Tuned));
        Assert.Null(suggestion["check"]);
        Assert.Null(suggestion["example"]);
    }

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task A_choice_that_fails_on_the_part_it_did_not_see_is_replaced_and_says_so()
    {
        // A clear delay joins the early pairs, and a critical delay wins back the time. That loses the short alarms that follow.
        await ImportAsync(
            Rows("anna", -3 * Day, 40 * Hour, second => Within(second, (0, 300), (380, 680)) ? Critical : Fine)
        );
        await ImportAsync(
            Rows("anna", -Day, 20 * Hour, second => Within(second, (0, 20), (1800, 1820)) ? Critical : Fine)
        );
        await Api.PutAsync("policies/default", """{"guidance":"Walk over."}""");

        var suggestion = await SuggestAsync();

        Assert.Equal("true true", suggestion["whole"]!.Pick("keepsCritical", "keepsTime"));
        Assert.Equal("Walk over.", suggestion["policy"]!.Text("guidance"));
        Assert.Equal("false", suggestion["check"]!.Text("held"));
        Assert.Equal("false", suggestion["check"]!["unseen"]!.Text("keepsCritical"));
        Assert.Equal("30", suggestion["policy"]!.Text("clearDelaySeconds"));
        var result = suggestion["result"]!;
        Assert.InRange(result["trial"]!.Number("secondsInAlarm"), 1, result["actual"]!.Number("secondsInAlarm") * 1.1);
        Assert.Equal(0, result.Number("missed"));
    }

    [Fact]
    public async Task It_counts_the_false_alarms_that_would_not_have_come()
    {
        foreach (var (kr, seconds) in new[] { (Warning, 20), (Warning, 25), (Critical, 100) })
        {
            await Agent.SendAsync("anna", kr, validFor: 3600);
            await PassAsync(seconds);
            var alarm = (await Api.ListAsync("alarms")).Max(raised => raised.Number("id"));
            await Api.PostAsync("operators/anna/interventions", $$"""{"kind":"false-alarm","alarm":{{alarm}}}""");
            await Agent.SendAsync("anna", Fine, validFor: 3600);
            await PassAsync(1200);
        }

        var suggestion = await SuggestAsync();

        Assert.Equal("30 0 30 0.02", suggestion["policy"]!.Pick(Tuned));
        Assert.Equal("3 2", suggestion["falseAlarms"]!.Pick("marked", "spared"));
    }

    [Fact]
    public async Task It_is_for_supervisors_says_when_there_is_nothing_to_learn_and_can_be_cancelled()
    {
        await ImportAsync(Rows("anna", -Day, Hour, _ => Fine));
        await (await ApiAsAsync("viewer", Role.Viewer)).RefusedAsync(403, "POST", "what-if/suggest", Body());
        await Api.RefusedAsync(404, "POST", "what-if/suggest", Body(",\"operatorsWithPolicy\":\"none\""));
        Assert.Contains("nothing to learn", (await SuggestAsync()).Text("summary"));

        using var cancellation = new CancellationTokenSource();
        var request = new SuggestionRequest(Start.AddDays(-2), Start);
        var service = Host.Get<SuggestionService>();
        var cancelInSearch = new Watcher(progress => progress.Stage == "Trying delays", cancellation);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            service.SuggestAsync(Actor.CommandLine, request, cancelInSearch, cancellation.Token)
        );
    }

    /// <summary>Three blips into warning, and one critical episode with a dip in it.</summary>
    private static double NoisyHour(int second)
    {
        if (Within(second, (1800, 2100), (2150, 2500)))
        {
            return Critical;
        }

        return Within(second, (100, 140), (600, 640), (1200, 1240)) ? Warning : Fine;
    }

    private static bool Within(int second, params (int From, int To)[] partsOfHour) =>
        partsOfHour.Any(part => second % Hour >= part.From && second % Hour < part.To);

    private static string Body(string more = "") => $$"""{"from":"{{Iso(-4 * Day)}}","to":"{{Iso(Day)}}"{{more}}}""";

    private Task<JsonNode> SuggestAsync() => Api.PostAsync("what-if/suggest", Body());

    private sealed class Watcher(Func<JobProgress, bool> isTime, CancellationTokenSource cancellation)
        : IProgress<JobProgress>
    {
        public void Report(JobProgress value)
        {
            if (isTime(value))
            {
                cancellation.Cancel();
            }
        }
    }
}
