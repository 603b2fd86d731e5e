namespace OperatorMonitor.Core.Tests.Support;

/// <summary>A site on which the operator "anna" reports by agent and by check-in.</summary>
public class WatchTest : SiteTest
{
    internal const string Fine = "0.1";
    internal const string Critical = "0.63";

    private string? link;

    /// <summary>Seconds since the start, by the fake clock.</summary>
    internal double Now => (Clock.GetUtcNow().UtcDateTime - Start).TotalSeconds;

    internal ApiClient OwnPage => new(Api.Site, link);

    internal Task<JsonNode> AnnaAsync() => Api.GetAsync("operators/anna");

    internal async Task GiveLinkAsync()
    {
        var issued = await Api.PostAsync("operators/anna/check-in/link");
        link = issued.Text("url").Split('#')[1];
    }

    internal async Task CheckInAsync(int rating, string test = "null")
    {
        if (link is null)
        {
            await GiveLinkAsync();
        }

        await OwnPage.PostAsync(
            "/check-in/state",
            $$"""{"id":"{{Guid.NewGuid()}}","rating":{{rating}},"test":{{test}}}"""
        );
    }

    /// <summary>A reading now, and one after every step, to the end of the time.</summary>
    internal async Task StreamAsync(string kr, double seconds, double step = 30)
    {
        await Agent.SendAsync("anna", kr);
        for (var passed = step; passed <= seconds; passed += step)
        {
            await PassAsync(step);
            await Agent.SendAsync("anna", kr);
        }
    }

    /// <summary>Each alarm as "kind state endReason", oldest first.</summary>
    internal async Task<List<string>> AlarmsAsync()
    {
        var alarms = await Api.ListAsync("alarms?operator=anna");
        return
        [
            .. alarms.OrderBy(alarm => alarm.Number("id")).Select(alarm => alarm.Pick("kind", "state", "endReason")),
        ];
    }

    /// <summary>The view has these values now, in a replay of now, and after a restart.</summary>
    internal async Task AssertShownAsync(string expected, params string[] keys)
    {
        var live = await AnnaAsync();
        Assert.Equal(expected, live.Pick(keys));

        string[] compared = [.. keys, "sources", "silentSources", "flags"];
        var replay = await Api.GetAsync($"replay?at={Iso(Now)}");
        var replayed = replay["operators"]!.AsArray().Single(view => view!.Text("id") == "anna")!;
        Assert.Equal(live.Pick(compared), replayed.Pick(compared));

        await RestartAsync();
        Assert.Equal(live.Pick(compared), (await AnnaAsync()).Pick(compared));
    }
}
