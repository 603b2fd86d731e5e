namespace OperatorMonitor.Engine.Alarms;

internal readonly record struct DutyEvent(DateTime At, Duty Duty, DateTime Since, DateTime? BreakUntil);

/// <param name="NextAlarmId">The first id that is still unused.</param>
internal readonly record struct AlarmRuleResult(
    AlarmRuleState RuleState,
    IReadOnlyList<AlarmEvent> Events,
    IReadOnlyList<DutyEvent> DutyEvents,
    long NextAlarmId
);
