using System.Collections.Concurrent;
using System.Globalization;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Runs the days of consecutive seeds, and explains those that fail.</summary>
/// <remarks>
/// To run one day again: <c>OPMON_SEED=123 dotnet test tests/Monitor.Core.Tests --filter Whole_days</c>. The
/// benchmark takes the same variables. <c>OPMON_DAYS</c> is the number of days from that seed on, and
/// <c>OPMON_PROMISE</c> names the only <see cref="Promise"/> that counts, or several with commas between.
/// </remarks>
internal sealed class Days
{
    private const int ReplaysInADay = 4;

    private readonly ConcurrentBag<Failure> failures = [];
    private long steps;
    private long checks;

    private Days(int count) => Count = count;

    public int Count { get; }

    public long Steps => steps;

    public long Checks => checks;

    public int Failed => failures.DistinctBy(failure => failure.Seed).Count();

    public static async Task<Days> RunAsync(int usualCount)
    {
        var chosenSeed = NumberIn("OPMON_SEED");
        var count = NumberIn("OPMON_DAYS") ?? (chosenSeed is null ? usualCount : 1);
        var days = new Days(count);
        var seeds = Enumerable.Range(chosenSeed ?? 1, count);

        // A day often waits for its writer's thread, so one for each core would leave them idle.
        var options = new ParallelOptions { MaxDegreeOfParallelism = 2 * Environment.ProcessorCount };
        await Parallel.ForEachAsync(seeds, options, async (seed, _) => await days.RunDayAsync(seed));
        return days;
    }

    /// <summary>For each broken promise, its seeds and the shrunk timelines of the first few.</summary>
    public async Task<string> ExplainAsync(int timelinesEach = 1)
    {
        List<string> paragraphs = [];
        foreach (var broken in failures.OrderBy(failure => failure.Seed).GroupBy(failure => failure.Promise))
        {
            var seeds = string.Join(", ", broken.Take(20).Select(failure => failure.Seed));
            paragraphs.Add(Invariant($"{broken.Key} is broken on {broken.Count()} of {Count} days. Seeds: {seeds}"));
            paragraphs.AddRange(await Task.WhenAll(broken.Take(timelinesEach).Select(ExplainAsync)));
        }

        return string.Join("\n\n", paragraphs);
    }

    private static async Task<string> ExplainAsync(Failure failure)
    {
        var needsReplay = failure.Promise is Promise.ReplayEqualsLive or Promise.NothingThrows;
        var replays = needsReplay ? DayRun.EveryMoment : 0;
        var shrunk = await Shrinker.ShrinkAsync(DayPlan.Of(failure.Seed), async fewer =>
        {
            var attempt = await DayRun.OfAsync(fewer, replays);
            return attempt.Findings.ContainsKey(failure.Promise);
        });

        var run = await DayRun.OfAsync(shrunk, replays);
        var lines = run.Findings.TryGetValue(failure.Promise, out var finding)
            ? run.Timeline.LinesUpTo(finding)
            : [$"It did not happen again: {failure.Words}"];
        return string.Join("\n  ", lines.Prepend(Invariant($"OPMON_SEED={failure.Seed} shrinks to:")));
    }

    private static int? NumberIn(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : null;

    private static bool Counts(Promise promise) =>
        Environment.GetEnvironmentVariable("OPMON_PROMISE") is not { Length: > 0 } only
        || only.Split(',').Select(Enum.Parse<Promise>).Contains(promise);

    private async Task RunDayAsync(int seed)
    {
        var plan = DayPlan.Of(seed);
        var run = await DayRun.OfAsync(plan, ReplaysInADay, seed);
        Interlocked.Add(ref steps, plan.Count);
        Interlocked.Add(ref checks, run.Checks);
        foreach (var (promise, finding) in run.Findings.Where(found => Counts(found.Key)))
        {
            failures.Add(new Failure(seed, promise, finding.Violation.Words));
        }
    }

    private sealed record Failure(int Seed, Promise Promise, string Words);
}
