using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Privacy;
using OperatorMonitor.Core.Features.Trends;

namespace OperatorMonitor.Core.Tests.Review;

/// <summary>The summaries follow whatever changes the past.</summary>
public class SummaryTests : TrendTest
{
    private const int Yesterday = Midnight - Day;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Through_imports_backlogs_restarts_and_erasures_they_equal_the_readings(int seed)
    {
        var random = new Random(seed);
        var log = new MinuteLog(random);
        for (var step = 0; step < 10; step++)
        {
            var who = $"op{random.Next(3)}";
            await ChangeThePastAsync(log, who, random.Next(8));

            var groups = await GroupsAsync("hour");
            foreach (var (hour, group) in groups.Index())
            {
                var krs = log.KrsInHour(hour);
                var watched = group.Number("secondsWatched");
                Assert.True(
                    krs.Count * Minute == watched,
                    $"Step {step}, hour {hour}: {watched} s for {krs.Count} readings."
                );
                Assert.Equal(krs.DefaultIfEmpty().Average(), (double?)group["meanKr"] ?? 0, 1e-5);
            }
        }

        Assert.InRange(Enumerable.Range(0, 24).Count(hour => log.KrsInHour(hour).Count > 0), 3, 24);
    }

    [Fact]
    public async Task A_backlog_fills_an_hour_that_had_no_data_and_the_report_still_says_that_nobody_saw_it()
    {
        await Agent.SendAsync("anna", Fine, validFor: Minute);
        await PassAsync(2 * Hour);
        Assert.Equal(["8 60 0"], await WatchedAsync("hour", "secondsWatched", "secondsLate"));

        await Agent.SendAsync("anna", $"[{Reading(Critical, 600)},{Reading(Critical, 660)}]");

        Assert.Equal(["8 180 120 120"], await WatchedAsync("hour", "secondsWatched", "secondsLate", "secondsCritical"));
        var report = await Api.GetAsync($"report?{Range(0, Hour)}");
        Assert.Equal("60 0 3540", report["operators"]![0]!.Pick("normalSeconds", "criticalSeconds", "noDataSeconds"));
    }

    [Fact]
    public async Task Each_hour_is_judged_by_the_model_that_held_then()
    {
        await Api.PutAsync("operators/anna", """{"model":"radio-monitoring-published"}""");
        await Agent.SendAsync("anna", 0.5, validFor: 3 * Hour);
        await PassAsync(90 * Minute);
        await GroupsAsync("hour");
        await Api.PutAsync("operators/anna", """{"model":"radio-monitoring"}""");
        await PassAsync(90 * Minute);

        Assert.Equal(["8 0", "9 1800", "10 3600"], await WatchedAsync("hour", "secondsCritical"));
    }

    [Fact]
    public async Task They_outlive_the_readings_and_expire_with_the_alarms()
    {
        await ImportAsync([
            .. Steady("anna", Midnight - (20 * Day), Hour, Critical),
            .. Steady("anna", Yesterday + Hour, Hour, Fine),
        ]);

        await Api.PutAsync("privacy", """{"readingDays":5,"alarmDays":25}""");
        await SweepAsync();
        Assert.Equal(60, (await Api.KrsAsync("anna")).Count);
        Assert.Equal(["0 3600 0.63 0 3600 1", "1 3600 0.1 0 0 0"], await WatchedAsync("hour", Figures));

        // The hour is marked again, and must not be emptied for want of its readings.
        await Agent.SendAsync("anna", Reading(Fine, Midnight - (20 * Day) + 30));
        Assert.Equal(["0 3600", "1 3600"], await WatchedAsync("hour", "secondsWatched"));

        await Api.PutAsync("privacy", """{"readingDays":5,"alarmDays":10}""");
        await SweepAsync();
        Assert.Equal(["1 3600"], await WatchedAsync("hour", "secondsWatched"));
    }

    [Fact]
    public async Task They_go_with_a_person_who_is_exported_merged_or_erased()
    {
        await ImportAsync([
            .. Steady("anna", Yesterday, Hour, Fine),
            .. Steady("a.berg", Yesterday + (5 * Hour), Hour, Warning),
        ]);
        Assert.Equal(["saturday 7200 2"], await WatchedAsync("weekday", "secondsWatched", "people"));

        await Api.PostAsync("operators/a.berg/merge", """{"into":"anna"}""");
        Assert.Equal(["saturday 7200 1"], await WatchedAsync("weekday", "secondsWatched", "people"));
        Assert.Contains("meanKr", await Api.TextAsync("operators/anna/everything"));

        await Api.OkAsync("DELETE", "operators/anna", null);
        Assert.Empty(await WatchedAsync("weekday"));
        await using var db = Host.Get<Database>().Connect();
        Assert.Empty(db.Summaries);
    }

    [Fact]
    public async Task A_site_that_had_none_builds_them_and_says_how_many_days_are_left()
    {
        var days = Enumerable.Range(1, 3);
        await ImportAsync(days.SelectMany(day => Steady("anna", Midnight - (day * Day), Hour, Fine)));
        await RestartAsync(whileDown: () =>
        {
            Sql("""DELETE FROM "Summaries"; DELETE FROM "StaleSummaries"; DELETE FROM "SummaryState" """).Dispose();
            return Task.CompletedTask;
        });

        var impatient = new TrendRequest(Start.AddDays(-30), Start, Patience: TimeSpan.Zero);
        var trends = Host.Get<TrendService>();
        var (_, gaps) = await trends.ListAsync(new Actor("sam", Role.Viewer), impatient, TrendBy.Hour, default);

        Assert.True(gaps.Any);
        Assert.Equal(["0 10800"], await WatchedAsync("hour", "secondsWatched"));
    }

    private Task SweepAsync() => Host.Get<RetentionSweeper>().SweepAsync(CancellationToken.None);

    private async Task ChangeThePastAsync(MinuteLog log, string who, int choice)
    {
        if (choice == 0 && log.Forget(who))
        {
            await Api.OkAsync("DELETE", $"operators/{who}", null);
            return;
        }

        var added = log.AddStretch(who);
        if (choice % 2 == 0)
        {
            await ImportAsync(added.Select(row => Invariant($"{who},{Iso(row.Second)},{row.Kr}")));
        }
        else
        {
            await Agent.SendAsync(who, $"[{string.Join(',', added.Select(row => Reading(row.Kr, row.Second)))}]");
        }

        if (choice >= 6)
        {
            await RestartAsync();
        }
    }

    /// <summary>Readings on whole minutes of two days, each of which holds for its minute.</summary>
    private sealed class MinuteLog(Random random)
    {
        private readonly List<(string Who, int Second, double Kr)> rows = [];

        public List<(string Who, int Second, double Kr)> AddStretch(string who)
        {
            var first = random.Next(2 * 24 * 60);
            var seconds = Enumerable
                .Range(first, random.Next(30, 200))
                .Select(minute => Yesterday - Day + (minute * Minute));
            var taken = rows.Where(row => row.Who == who).Select(row => row.Second);
            var added = seconds.Except(taken).Select(second => (who, second, random.Next(70) / 100.0)).ToList();
            rows.AddRange(added);
            return added;
        }

        public bool Forget(string who) => rows.RemoveAll(row => row.Who == who) > 0;

        public List<double> KrsInHour(int hour) =>
            [.. rows.Where(row => Start.AddSeconds(row.Second).Hour == hour).Select(row => row.Kr)];
    }
}
