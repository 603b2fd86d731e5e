using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>
/// Puts one operator's past through the alarm rule, for an imported log or a what-if run. Nobody is there to
/// acknowledge, so an alarm closes when its condition ends. Inputs come in order of time.
/// </summary>
internal sealed class OfflineAlarmRun(ModelAndPolicy terms, ShiftCalendar calendar)
{
    private long nextAlarmId = 1;

    public ModelAndPolicy ModelAndPolicy { get; private set; } = terms;

    public AlarmRuleState RuleState { get; private set; } = new(Duty.Off, DateTime.MinValue);

    /// <summary>Alarms are numbered from 1.</summary>
    public List<AlarmEvent> Events { get; } = [];

    public List<DutyEvent> DutyEvents { get; } = [];

    public void Apply(DateTime at, AlarmRuleInput input)
    {
        if (AlarmRule.NextDeadline(RuleState, ModelAndPolicy.Policy) <= at)
        {
            Step(at, new AlarmRuleInput.Tick());
        }

        Step(at, input);
    }

    private void Step(DateTime at, AlarmRuleInput input)
    {
        var transition = AlarmRule.Apply(RuleState, ModelAndPolicy, calendar, input, at, nextAlarmId);
        (RuleState, nextAlarmId, ModelAndPolicy) = (
            transition.RuleState,
            transition.NextAlarmId,
            (input as AlarmRuleInput.Reassigned)?.ModelAndPolicy ?? ModelAndPolicy
        );
        if (transition.DutyEvents.Count > 0)
        {
            DutyEvents.AddRange(transition.DutyEvents);
        }

        if (transition.Events.Count == 0)
        {
            return;
        }

        Events.AddRange(
            transition.Events.Select(change =>
                change with
                {
                    Alarm = change.Alarm with
                    {
                        Reconstructed = true,
                        State = change.Alarm.EndedAt is null ? change.Alarm.State : AlarmState.Closed,
                    },
                }
            )
        );
        RuleState = RuleState with
        {
            PerformanceAlarm = IfHolding(RuleState.PerformanceAlarm),
            NoDataAlarm = IfHolding(RuleState.NoDataAlarm),
        };
    }

    private static Alarm? IfHolding(Alarm? alarm) => alarm is { EndedAt: null } ? alarm : null;
}
