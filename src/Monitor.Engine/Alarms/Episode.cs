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
        Dictionary<long, int> holding = [];
        foreach (var (at, change, alarm, _, _, _) in events)
        {
            if (change is AlarmChange.Raised or AlarmChange.RaisedAgain)
            {
                holding[alarm.Id] = episodes.Count;
                episodes.Add(new Episode(alarm.Id, alarm.Kind, at, null, null));
            }

            if (holding.TryGetValue(alarm.Id, out var index) && episodes[index] is { End: null } episode)
            {
                episodes[index] = episode with
                {
                    End = alarm.EndedAt,
                    CriticalAt = episode.CriticalAt ?? (alarm.Severity == Severity.Critical ? at : null),
                };
            }
        }

        return episodes;
    }

    public bool Overlaps(Episode other) => Kind == other.Kind && !(End <= other.Begin) && !(other.End <= Begin);

    public TimeSpan TimeWithin(DateTime from, DateTime to) =>
        (End < to ? End.Value : to) - (Begin > from ? Begin : from) is { Ticks: > 0 } span ? span : TimeSpan.Zero;
}
