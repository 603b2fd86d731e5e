using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>One operator's alarms under one policy, as far as Suggest looks at them. Each list is oldest first.</summary>
/// <param name="InAlarm">When a performance alarm held.</param>
/// <param name="Critical">When that was critical.</param>
internal sealed record AlarmCourse(List<DateTime> Calls, List<WorkPeriod> InAlarm, List<WorkPeriod> Critical)
{
    public static readonly TimeSpan MostLater = TimeSpan.FromMinutes(1);

    /// <param name="events">In order of time.</param>
    /// <param name="end">What still holds ends here.</param>
    public static AlarmCourse Of(IReadOnlyList<AlarmEvent> events, DateTime end)
    {
        var calls = events.Where(AlarmLoad.Annunciates).Select(change => change.At);
        var performance = events.Where(change => change.Alarm.Kind == AlarmKind.Performance).ToList();
        return new AlarmCourse(
            [.. calls],
            InAlarm: SpellsOf(performance, Severity.Warning, end),
            Critical: SpellsOf(performance, Severity.Critical, end)
        );
    }

    public int CallsIn(WorkPeriod range) => Calls.Count(range.Contains);

    public double SecondsInAlarm(WorkPeriod range) =>
        InAlarm.Where(range.Overlaps).Sum(spell => spell.Within(range).Length.TotalSeconds);

    /// <summary>Whether each of the other's critical spells that begins in the range is here too, in time.</summary>
    public bool KeepsCriticalOf(AlarmCourse other, WorkPeriod range)
    {
        var next = 0;
        foreach (var spell in other.Critical.Where(spell => range.Contains(spell.Start)))
        {
            while (next < Critical.Count && Critical[next].End <= spell.Start)
            {
                next++;
            }

            var isMet = next < Critical.Count && Critical[next].Start < spell.End;
            if (!isMet || Critical[next].Start - spell.Start > MostLater)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The times in which an alarm held at this severity, or a worse one.</summary>
    private static List<WorkPeriod> SpellsOf(List<AlarmEvent> events, Severity least, DateTime end)
    {
        List<WorkPeriod> spells = [];
        Dictionary<long, DateTime> holdingSince = [];
        foreach (var change in events)
        {
            var alarm = change.Alarm;
            if (alarm.EndedAt is null && alarm.Severity >= least)
            {
                holdingSince.TryAdd(alarm.Id, change.At);
            }
            else if (holdingSince.Remove(alarm.Id, out var since))
            {
                spells.Add(new WorkPeriod(since, change.At));
            }
        }

        spells.AddRange(holdingSince.Values.Select(since => new WorkPeriod(since, end)));
        return WorkPeriod.Join(spells.Where(spell => spell.End > spell.Start));
    }
}
