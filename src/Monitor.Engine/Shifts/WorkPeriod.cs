namespace OperatorMonitor.Engine.Shifts;

/// <summary>Time at work, from <paramref name="Start"/> until just before <paramref name="End"/>, in UTC.</summary>
public readonly record struct WorkPeriod(DateTime Start, DateTime End)
{
    internal TimeSpan Length => End - Start;

    /// <summary>Oldest first. Periods that overlap, or are at most the gap apart, become one.</summary>
    internal static List<WorkPeriod> Join(IEnumerable<WorkPeriod> periods, TimeSpan gap = default)
    {
        List<WorkPeriod> joined = [];
        foreach (var period in periods.OrderBy(period => period.Start))
        {
            if (joined is not [.., var last] || period.Start - last.End > gap)
            {
                joined.Add(period);
            }
            else if (period.End > last.End)
            {
                joined[^1] = last with { End = period.End };
            }
        }

        return joined;
    }

    internal bool Contains(DateTime time) => Start <= time && time < End;

    /// <summary>The part of it that lies in a period which it overlaps.</summary>
    internal WorkPeriod Within(WorkPeriod other) =>
        new(Start > other.Start ? Start : other.Start, End < other.End ? End : other.End);

    internal bool Overlaps(WorkPeriod other) => Start < other.End && other.Start < End;
}
