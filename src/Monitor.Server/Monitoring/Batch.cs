using OperatorMonitor.Server.Alarms;
using OperatorMonitor.Server.Catalog;
using OperatorMonitor.Server.History;
using OperatorMonitor.Server.Live;
using OperatorMonitor.Server.Operators;
using OperatorMonitor.Server.Privacy;

namespace OperatorMonitor.Server.Monitoring;

/// <summary>An alarm event, with its operator as they were just after it.</summary>
internal readonly record struct OperatorAlarmEvent(WatchedOperator Operator, AlarmEvent Event);

/// <summary>The changes of one commit. Nobody sees them until they are on disk.</summary>
internal sealed class Batch(MonitorDb db, ReadingWriter readings, LiveBoard board, long firstNewAlarmId)
{
    public const int MaxOperators = 100_000;
    private readonly Dictionary<string, WatchedOperator> changed = [];
    private readonly Dictionary<int, WatchedOperator> unsaved = [];
    private readonly List<OperatorAlarmEvent> alarmEvents = [];
    private readonly List<(WatchedOperator, DateTime)> dueBack = [];
    private readonly List<OperatorId> movedCrew = [];
    private readonly HashSet<string> erased = [];
    private long alarmsRaised;
    private int operatorCount = board.Count;

    public MonitorDb Db => db;

    public ReadingWriter Readings => readings;

    /// <summary>It moves forward as the commit works through readings that have waited.</summary>
    public DateTime Now { get; set; }

    public SiteCatalog Catalog { get; set; } = board.Catalog;

    public IReadOnlyCollection<WatchedOperator> Changed => changed.Values;

    public IReadOnlyList<OperatorAlarmEvent> AlarmEvents => alarmEvents;

    /// <summary>Those whose ordered break has just run out.</summary>
    public IReadOnlyList<(WatchedOperator Operator, DateTime At)> DueBack => dueBack;

    public IEnumerable<WatchedOperator> MovedCrew => movedCrew.Select(id => changed[id.Key]);

    public IEnumerable<string> ErasedKeys => erased;

    public WatchedOperator? Find(OperatorId id) => changed.GetValueOrDefault(id.Key) ?? (erased.Contains(id.Key) ? null : board.ByKey(id.Key));

    public WatchedOperator Require(string id) => (OperatorId.TryParse(id, out var parsed, out _) ? Find(parsed) : null) ?? throw LiveBoard.NoSuchOperator(id);

    public List<WatchedOperator> AllOperators() => [.. changed.Values, .. board.Operators.Where(watched => !changed.ContainsKey(watched.Id.Key) && !erased.Contains(watched.Id.Key))];

    /// <summary>An unknown id registers itself, on duty, with the default model. Null once the site is full.</summary>
    public WatchedOperator? FindOrRegister(OperatorId id, Duty duty = Duty.On)
    {
        if (Find(id) is { } known)
            return known;
        if (operatorCount >= MaxOperators)
            return null;

        operatorCount++;
        var watched = Catalog.Excuse(Registration.Add(db, Catalog, id, new AlarmRuleState(duty, Now)));
        db.DutyChanges.Add(new DutyRow(watched.Number, Now, duty, Now, null, null));
        return Keep(watched);
    }

    /// <summary>Runs the alarm rule, and notes all that follows from it.</summary>
    /// <param name="by">Who ordered a change of duty, if a person did.</param>
    public WatchedOperator Apply(WatchedOperator watched, AlarmRuleInput input, string? by = null)
    {
        var transition = AlarmRule.Apply(watched.RuleState, watched.ModelAndPolicy, Catalog.Calendar, input, Now, firstNewAlarmId + alarmsRaised);
        alarmsRaised = transition.NextAlarmId - firstNewAlarmId;
        var next = changed[watched.Id.Key] = watched with { RuleState = transition.RuleState, ModelAndPolicy = (input as AlarmRuleInput.Reassigned)?.ModelAndPolicy ?? watched.ModelAndPolicy };
        if (unsaved.ContainsKey(next.Number) || OperatorRow.Differ(watched.RuleState, next.RuleState))
            unsaved[next.Number] = next;
        foreach (var change in transition.DutyEvents)
        {
            db.DutyChanges.Add(new DutyRow(next.Number, change.At, change.Duty, change.Since, change.BreakUntil, by));

            // A reminder is for a break that ran its course. Any other change of duty settles it.
            if (change.Duty == Duty.On && change.At == next.DueBackAt && by is null)
                dueBack.Add((next, change.At));
            else
                next = Remind(next, null);
        }

        foreach (var change in transition.Events)
            alarmEvents.Add(new OperatorAlarmEvent(next, change));
        return next;
    }

    public WatchedOperator Remind(WatchedOperator watched, DateTime? dueBackAt) =>
        watched.DueBackAt == dueBackAt ? watched : Replace(watched with { DueBackAt = dueBackAt });

    /// <summary>As <see cref="Keep"/>, and writes their row.</summary>
    public WatchedOperator Replace(WatchedOperator watched) => unsaved[watched.Number] = Keep(watched);

    /// <summary>Keeps a change that the alarm rule has no part in.</summary>
    public WatchedOperator Keep(WatchedOperator watched) => changed[watched.Id.Key] = watched;

    /// <summary>Journals the assignment if it, or what it resolves to, is new, and judges the current reading by it.</summary>
    public WatchedOperator Assign(WatchedOperator watched, Assignment wanted, string by)
    {
        var (assignment, terms) = Catalog.Resolve(wanted);
        if (assignment == watched.Assignment)
            return watched;

        assignment = assignment with { Id = 0, At = Now, By = by };
        db.Assignments.Add(assignment with { });
        if (assignment.Crew != watched.Assignment.Crew)
            movedCrew.Add(watched.Id);
        return Apply(watched with { Assignment = assignment }, new AlarmRuleInput.Reassigned(terms));
    }

    public void Audit(Actor actor, string action, int? operatorId = null) => db.Add(new AuditRow(Now, actor.Name, action, operatorId));

    /// <summary>Their number is never used again, so the rows that are left belong to nobody until they are swept.</summary>
    public void Erase(WatchedOperator watched)
    {
        db.Operators.Where(row => row.Id == watched.Number).ExecuteDelete();
        erased.Add(watched.Id.Key);
        changed.Remove(watched.Id.Key);
        unsaved.Remove(watched.Number);
        alarmEvents.RemoveAll(alarmEvent => alarmEvent.Operator.Number == watched.Number);
        dueBack.RemoveAll(due => due.Item1.Number == watched.Number);
        movedCrew.RemoveAll(id => id.Key == watched.Id.Key);
    }

    public void Save()
    {
        foreach (var watched in unsaved.Values)
            db.Operators.Update(OperatorRow.Of(watched.Number, watched.Id, watched.RuleState) with { DueBackAt = watched.DueBackAt });
        foreach (var (watched, change) in alarmEvents)
            db.AlarmEvents.Add(new AlarmEventRow(watched.Number, change));
        foreach (var (watched, latest) in alarmEvents.GroupBy(alarmEvent => alarmEvent.Event.Alarm.Id).Select(group => group.Last()))
            db.Entry(new AlarmRow(watched.Number, latest)).State = latest.Alarm.Id >= firstNewAlarmId ? EntityState.Added : EntityState.Modified;
        db.SaveChanges();
    }
}
