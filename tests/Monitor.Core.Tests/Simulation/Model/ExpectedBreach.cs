namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>
/// Whether one limit must have an alarm, and whether it may. The two differ while a delay runs, which readings that
/// arrive together can cut short.
/// </summary>
internal sealed class ExpectedBreach(Level level)
{
    private readonly HashSet<string> unrecovered = [];

    /// <summary>The sources that have been over the limit, each with the time since which it is under it, if it is.</summary>
    private readonly Dictionary<string, TimeSpan?> suspects = [];

    /// <summary>The sources whose latest reading is from before a change of desk, which may keep an alarm open.</summary>
    private readonly HashSet<string> carried = [];

    /// <summary>Those of them that were unrecovered then. Only their next reading can change that.</summary>
    private readonly HashSet<string> held = [];

    private TimeSpan? overSince;

    public Level Level => level;

    /// <summary>The sources that breached for the whole delay, and have given no better reading since.</summary>
    public IReadOnlySet<string> Unrecovered => unrecovered;

    public bool MustHaveAlarm => unrecovered.Count > 0;

    public bool MayHaveAlarm => suspects.Count > 0;

    /// <summary>These readings, and no others, were current for all of this time.</summary>
    public void Hold(List<ExpectedReading> current, TimeSpan from, TimeSpan to, PolicyValues policy)
    {
        var over = current.FindAll(reading => reading.Level >= level);
        overSince = over.Count > 0 ? overSince ?? from : null;

        var delay = level == Level.Critical ? policy.CriticalDelaySeconds : policy.WarningDelaySeconds;
        var hasHeld = to - overSince >= TimeSpan.FromSeconds(delay);
        foreach (var reading in over)
        {
            suspects[reading.Source] = null;
            if (hasHeld)
            {
                unrecovered.Add(reading.Source);
            }
        }

        foreach (var source in suspects.Keys.ToList())
        {
            var isUnder = current.Exists(reading => reading.Source == source && reading.Level < level);
            if (isUnder && !held.Contains(source))
            {
                unrecovered.Remove(source);
            }

            var awaitsNewReading = carried.Contains(source) && suspects[source] is null;
            if (isUnder && !awaitsNewReading)
            {
                Recover(source, from, to, policy);
            }
            else
            {
                suspects[source] = null;
            }
        }
    }

    public void FollowChangeOfDesk(IEnumerable<string> sources)
    {
        carried.UnionWith(sources);
        held.UnionWith(unrecovered);
    }

    public void FollowReading(string source)
    {
        carried.Remove(source);
        held.Remove(source);
    }

    /// <summary>A breach of a worse limit is a breach of this one, whatever this one's delay.</summary>
    public void Include(ExpectedBreach worse) => unrecovered.UnionWith(worse.unrecovered);

    /// <summary>There is no alarm, so what never held for its delay cannot explain a later one.</summary>
    public void DismissSuspects()
    {
        if (overSince is null && !MustHaveAlarm)
        {
            suspects.Clear();
        }
    }

    public void End()
    {
        overSince = null;
        unrecovered.Clear();
        carried.Clear();
        held.Clear();
        suspects.Clear();
    }

    private void Recover(string source, TimeSpan from, TimeSpan to, PolicyValues policy)
    {
        suspects[source] ??= from;
        var hasCleared = to - suspects[source] >= TimeSpan.FromSeconds(policy.ClearDelaySeconds);
        if (hasCleared)
        {
            suspects.Remove(source);
        }
    }
}
