namespace OperatorMonitor.Engine.Alarms;

/// <summary>One unbroken stretch in which an alarm's condition held. An alarm that came and went has several.</summary>
/// <param name="End">Null if it still held at the last event.</param>
/// <param name="CriticalAt">When it first was critical.</param>
internal sealed record Episode(long Alarm, AlarmKind Kind, DateTime Begin, DateTime? End, DateTime? CriticalAt)
{
    /// <param name="events">In order of time.</param>
    public static List<Episode> From(IEnumerable<AlarmEvent> events)
    {
        List<Episode> episodes = [];
        Dictionary<long, int> indexOfLatest = [];
        foreach (var change in events)
        {
            var alarm = change.Alarm;
            if (change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain)
            {
                indexOfLatest[alarm.Id] = episodes.Count;
                episodes.Add(new Episode(alarm.Id, alarm.Kind, change.At, End: null, CriticalAt: null));
            }

            if (indexOfLatest.TryGetValue(alarm.Id, out var index) && episodes[index].End is null)
            {
                episodes[index] = episodes[index].After(change);
            }
        }

        return episodes;
    }

    public bool Overlaps(Episode other) => Kind == other.Kind && !HasEndedBy(other.Begin) && !other.HasEndedBy(Begin);

    public TimeSpan TimeWithin(DateTime from, DateTime to)
    {
        var start = TimeMath.Later(Begin, from);
        var end = TimeMath.Earlier(End ?? to, to);
        return end > start ? end - start : TimeSpan.Zero;
    }

    private bool HasEndedBy(DateTime time) => End is { } end && end <= time;

    private Episode After(AlarmEvent change)
    {
        var turnsCritical = CriticalAt is null && change.Alarm.Severity == Severity.Critical;
        return this with { End = change.Alarm.EndedAt, CriticalAt = turnsCritical ? change.At : CriticalAt };
    }
}
