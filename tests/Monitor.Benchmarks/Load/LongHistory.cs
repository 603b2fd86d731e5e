namespace OperatorMonitor.Benchmarks.Load;

/// <summary>Whether a site slows down as its history grows tenfold. The two sites are measured in turns.</summary>
internal sealed class LongHistory(OldSite small, OldSite large)
{
    private const int Shift = 8 * 3600;
    private const double LargestRatio = 1.5;

    private readonly Random random = new(1);

    public static async Task RunAsync()
    {
        using var small = await OldSite.StartAsync(seconds: 100_020);
        using var large = await OldSite.StartAsync(seconds: 1_000_020);
        var history = new LongHistory(small, large);
        await history.CompareAsync("Start-up", " ms", runs: 5, TimeStartAsync);
        await history.CompareAsync("An 8 h chart", " ms", runs: 41, history.TimeChartAsync, limitMs: 100);
        await history.CompareAsync("A replay seek", " ms", runs: 41, history.TimeSeekAsync, limitMs: 100);
        await history.CompareAsync("Ingest", "/s", runs: 5, MeasureIngestAsync);
    }

    private static async Task<double> TimeOnceAsync(Func<Task> work)
    {
        var times = await Table.TimeAsync(runs: 1, work);
        return times[0];
    }

    private static async Task<double> TimeStartAsync(OldSite site)
    {
        await site.Server.Process.StopAsync();
        return await TimeOnceAsync(site.Server.StartAsync);
    }

    private static async Task<double> MeasureIngestAsync(OldSite site)
    {
        var rate = await Throughput.MeasureAsync(site.Server, 1, 512, new Traffic(1000, 1).Flood);
        return rate.PerSecond;
    }

    private Task<double> TimeChartAsync(OldSite site)
    {
        var to = ChooseMoment(site);
        var number = random.Next(OldSite.Operators);
        return TimeOnceAsync(() => site.Server.Api.GetAsync($"operators/op-{number}/course?from={to - Shift}&to={to}"));
    }

    private Task<double> TimeSeekAsync(OldSite site)
    {
        var at = ChooseMoment(site);
        return TimeOnceAsync(() => site.Server.Api.GetAsync($"replay?at={at}"));
    }

    /// <summary>One that has a whole shift of readings before it.</summary>
    private long ChooseMoment(OldSite site) => site.End - random.Next(site.Seconds - Shift);

    private async Task CompareAsync(
        string work,
        string unit,
        int runs,
        Func<OldSite, Task<double>> measure,
        int? limitMs = null
    )
    {
        List<double> ofSmall = [];
        List<double> ofLarge = [];
        for (var run = 0; run < runs; run++)
        {
            ofSmall.Add(await measure(small));
            ofLarge.Add(await measure(large));
        }

        var few = ofSmall.Median();
        var many = ofLarge.Median();
        var areAlike = Math.Max(few / many, many / few) <= LargestRatio;
        var isWithinLimit = limitMs is null || many < limitMs;
        Table.Row(
            $"{work}, with 10 M and 100 M stored",
            $"{few:N0} and {many:N0}{unit} (medians of {runs})",
            limitMs is null ? Invariant($"{LargestRatio} ×") : Invariant($"{LargestRatio} ×, {limitMs} ms"),
            areAlike && isWithinLimit
        );
    }
}
