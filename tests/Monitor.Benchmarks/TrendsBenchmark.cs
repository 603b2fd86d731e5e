using System.Diagnostics;
using System.Text.Json.Nodes;
using OperatorMonitor.Benchmarks.Load;

namespace OperatorMonitor.Benchmarks;

/// <summary>Trends, a month's report and Suggest, against the real server. Each site's past is an imported log.</summary>
internal static class TrendsBenchmark
{
    private const int Hour = 3600;
    private const int Day = 24 * Hour;
    private const int Runs = 7;
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(30);
    private static readonly long Today = DateTimeOffset.UtcNow.ToUnixTimeSeconds() / Day * Day;

    public static OrderedDictionary<string, Func<Task>> Parts { get; } =
        new()
        {
            ["year"] = () => YearAsync(onPostgres: false),
            ["week"] = () => WeekAsync(onPostgres: false),
            ["year-postgres"] = () => YearAsync(onPostgres: true),
            ["week-postgres"] = () => WeekAsync(onPostgres: true),
        };

    private static async Task YearAsync(bool onPostgres)
    {
        var database = NameOf(onPostgres);
        var year = $"from={Today - (365L * Day)}&to={Today}";
        var month = $"from={Today - (31L * Day)}&to={Today}";
        using var sparse = await SiteAsync(onPostgres, YearOfRows(step: 1200), staleAfter: 1200);
        await Summaries.WaitAsync(sparse, year);
        using var dense = await SiteAsync(onPostgres, YearOfRows(step: 120), staleAfter: 1200);
        var seconds = await Summaries.WaitAsync(dense, year);
        Table.Row($"{database}: summarising a year of 100 operators, 8.76 M readings", $"{seconds:0} s");

        (string Work, string Path)[] questions =
        [
            ("a year by hour", $"trends?{year}&by=hour"),
            ("a year with every chart, as CSV", $"trends.csv?{year}"),
            ("a month's report", $"report?{month}"),
        ];
        foreach (var (work, path) in questions)
        {
            var few = await Table.TimeAsync(Runs, () => sparse.Api.TextAsync(path));
            var many = await Table.TimeAsync(Runs, () => dense.Api.TextAsync(path));
            Table.Row(
                $"{database}: {work}, with 0.876 M and 8.76 M readings",
                $"{few.Median():N0} and {many.Median():N0} ms (medians of {Runs}); the first took {few[0]:N0} and {many[0]:N0} ms",
                "1,000 ms, 2 ×",
                Math.Max(few.Median(), many.Median()) < 1000 && many.Median() < 2 * few.Median()
            );
        }
    }

    private static async Task WeekAsync(bool onPostgres)
    {
        const int Readings = 20 * 7 * Day;
        var database = NameOf(onPostgres);
        var from = Today - (7L * Day);
        using var site = await SiteAsync(onPostgres, WeekOfRows(), staleAfter: 60);
        var summarizing = await Summaries.WaitAsync(site, $"from={from}&to={Today}");

        var question = $$"""{"from":"{{from}}","to":"{{Today}}"}""";
        JsonNode result = new JsonObject();
        var times = await Table.TimeAsync(3, async () =>
            result = (await site.Api.PostAsync("what-if/suggest", question))["result"]!
        );
        var calls =
            $"{result["actual"]!["load"]!["annunciations"]} calls to {result["trial"]!["load"]!["annunciations"]}";
        Table.Row(
            $"{database}: Suggest on a week of 20 operators at 1 Hz, 12.1 M readings",
            $"{times.Max() / 1000:0.0} s (the slowest of 3), from {calls}",
            "20 s",
            times.Max() < 20_000
        );

        List<Rate> rates = [];
        for (var round = 0; round < 4; round++)
        {
            rates.Add(await Throughput.MeasureAsync(site, 1000, 1, new Traffic(1000, 1000).Flood));
        }

        var storedPerSecond = Rate.Median(rates.Skip(1)).PerSecond;
        var share = storedPerSecond / (Readings / summarizing);
        Table.Row(
            $"{database}: the time to summarise readings, against the time to take them in on 1,000 connections",
            $"{share:0.0 %}: {Readings / summarizing:N0}/s against {storedPerSecond:N0}/s",
            "5 %",
            share < 0.05
        );
    }

    private static string NameOf(bool onPostgres) => onPostgres ? "PostgreSQL" : "SQLite";

    /// <summary>The log is imported while the server is down, so that no summary is made before it is timed.</summary>
    private static async Task<ServerProcess> SiteAsync(bool onPostgres, IEnumerable<string> rows, int staleAfter)
    {
        string[] flags = onPostgres ? ["--database", (await Postgres.Shared).NewDatabase()] : [];
        var server = await ServerProcess.StartNewAsync(flags);
        await server.Api.PutAsync("policies/default", $$"""{"staleAfterSeconds":{{staleAfter}}}""");
        await server.Api.PutAsync("privacy", """{"readingDays":800,"alarmDays":800}""");
        await server.Process.StopAsync();

        var log = Path.Combine(server.Folder, "log.csv");
        await File.WriteAllLinesAsync(log, rows.Prepend("operator,ts,kr"));
        using var import = Child.Opmon(["import", log, "--data", server.Folder, .. flags]);
        using var process = Process.GetProcessById(import.Id);
        await process.WaitForExitAsync().WaitAsync(Longest);
        (await import.FinishAsync()).WithStatus(0);
        File.Delete(log);
        await server.StartAsync();
        return server;
    }

    /// <summary>Everyone works eight hours of every day, in three shifts. K_R changes every 20 minutes, however often it is read.</summary>
    private static IEnumerable<string> YearOfRows(int step)
    {
        for (var second = Today - (365L * Day); second < Today; second += step)
        {
            var shift = (int)(second % Day / (8 * Hour));
            var random = new Random((int)(second / 1200));
            for (var number = shift; number < 100; number += 3)
            {
                var kr = random.Next(24) == 0 ? 0.35 + (random.NextDouble() * 0.3) : random.NextDouble() * 0.25;
                yield return Invariant($"op-{number},{second},{kr:0.000}");
            }
        }
    }

    /// <summary>Round the clock. Each has a level that changes about every half hour, and noise in every reading.</summary>
    private static IEnumerable<string> WeekOfRows()
    {
        var random = new Random(1);
        var levels = new double[20];
        for (var second = Today - (7L * Day); second < Today; second++)
        {
            for (var number = 0; number < levels.Length; number++)
            {
                if (random.Next(1800) == 0)
                {
                    levels[number] = Math.Pow(random.NextDouble(), 2) * 0.45;
                }

                var kr = levels[number] + (random.NextDouble() * 0.1);
                yield return Invariant($"week-{number},{second},{kr:0.000}");
            }
        }
    }
}
