namespace OperatorMonitor.Core.Tests.Review;

/// <summary>A site whose trends are asked for. The start is a Sunday at 08:00.</summary>
public abstract class TrendTest : HistoryTest
{
    internal const int Midnight = -8 * Hour;

    internal static readonly string[] Figures =
    [
        "secondsWatched",
        "meanKr",
        "secondsWarning",
        "secondsCritical",
        "alarms",
    ];

    internal string LastMonth => Range(-30 * Day, Now);

    internal async Task<List<JsonNode>> GroupsAsync(string by, string? range = null, ApiClient? api = null)
    {
        var page = await (api ?? Api).GetAsync($"trends?{range ?? LastMonth}&by={by}&limit=1000");
        Assert.Equal("false", page.Text("incomplete"));
        List<JsonNode> groups = [.. page["items"]!.AsArray().OfType<JsonNode>()];
        groups.ForEach(Round);
        return groups;
    }

    /// <summary>The groups in which anyone was watched, each as its key and these figures.</summary>
    internal async Task<List<string>> WatchedAsync(string by, params string[] figures)
    {
        var groups = await GroupsAsync(by);
        var watched = groups.Where(group => group.Number("secondsWatched") > 0);
        return [.. watched.Select(group => group.Pick(["key", .. figures]))];
    }

    internal async Task JoinAsync(string crew, params string[] people)
    {
        await Api.PutAsync($"crews/{crew}", "{}");
        foreach (var who in people)
        {
            await Api.PutAsync($"operators/{who}", $$"""{"crew":"{{crew}}"}""");
        }
    }

    /// <summary>Rows a minute apart, which is as long as each holds.</summary>
    internal static IEnumerable<string> Steady(string who, double from, double seconds, double kr) =>
        Rows(who, from, seconds, _ => kr, step: Minute);

    /// <summary>An imported duty ends a millisecond before its last reading runs out.</summary>
    private static void Round(JsonNode group)
    {
        foreach (var key in (string[])["secondsWatched", "secondsWarning", "secondsCritical"])
        {
            group[key] = Math.Round(group.Number(key));
        }

        group["meanKr"] = (double?)group["meanKr"] is { } mean ? Math.Round(mean, 5) : null;
    }
}
