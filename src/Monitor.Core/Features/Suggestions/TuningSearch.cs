namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>Finds the allowed tuning with the fewest calls and, of several, the one nearest to today's.</summary>
/// <param name="scoreOf">It must allow today's.</param>
/// <param name="report">Is told the share of the search that is done.</param>
internal sealed class TuningSearch(TuningGrid grid, Func<Tuning, Score> scoreOf, Action<double> report)
{
    public Tuning Run()
    {
        // A longer warning delay never adds a call or time in alarm, and has no part in a critical alarm.
        // So the fewest calls are found at the longest, which is then shortened for as long as that costs nothing.
        var allowed = AllowedWithLongestWarningDelay().Append(grid.Today).ToList();
        var fewestCalls = allowed.Min(tuning => scoreOf(tuning).Calls);
        var equallyGood = allowed.Where(tuning => scoreOf(tuning).Calls == fewestCalls);

        Tuning? nearest = null;
        foreach (var tuning in equallyGood.OrderBy(LeastPossibleDistance))
        {
            if (nearest is not null && LeastPossibleDistance(tuning) >= DistanceOf(nearest))
            {
                break;
            }

            var shortened = WithNearestWarningDelay(tuning, fewestCalls);
            if (nearest is null || DistanceOf(shortened) < DistanceOf(nearest))
            {
                nearest = shortened;
            }
        }

        return nearest!;
    }

    private IEnumerable<Tuning> AllowedWithLongestWarningDelay()
    {
        foreach (var (index, deadband) in grid.Deadbands.Index())
        {
            report(index / (double)grid.Deadbands.Length);
            foreach (var clearDelay in grid.ClearDelays)
            {
                var keepingCritical = grid
                    .CriticalDelays.Select(delay => new Tuning(grid.WarningDelays[^1], delay, clearDelay, deadband))
                    .TakeWhile(tuning => scoreOf(tuning).KeepsCritical)
                    .ToList();
                var allowed = keepingCritical.FindAll(tuning => scoreOf(tuning).KeepsTime);
                foreach (var tuning in allowed)
                {
                    yield return tuning;
                }

                // A longer clear delay only adds time, and the longest critical delay gives the least that there can be.
                var leastTime = new Tuning(grid.WarningDelays[^1], grid.CriticalDelays[^1], clearDelay, deadband);
                if (allowed.Count == 0 && !scoreOf(leastTime).KeepsTime)
                {
                    break;
                }
            }
        }
    }

    private Tuning WithNearestWarningDelay(Tuning tuning, int fewestCalls)
    {
        var shorter = grid.WarningDelays.Where(delay =>
            delay >= grid.Today.WarningDelay && delay < tuning.WarningDelay
        );
        var asGood = shorter
            .Reverse()
            .Select(delay => tuning with { WarningDelay = delay })
            .TakeWhile(trial => scoreOf(trial) is { IsAllowed: true } score && score.Calls <= fewestCalls);
        return asGood.LastOrDefault(tuning);
    }

    private double DistanceOf(Tuning tuning) => tuning.DistanceTo(grid.Today);

    private double LeastPossibleDistance(Tuning tuning) =>
        DistanceOf(tuning with { WarningDelay = grid.Today.WarningDelay });
}
