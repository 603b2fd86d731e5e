using OperatorMonitor.Engine.Alarms.Rules;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>
/// Puts one operator's past through the alarm rule, for an imported log or a what-if run. Nobody is there to
/// acknowledge, so an alarm closes when its condition ends. Inputs come in order of time.
/// </summary>
internal sealed class OfflineAlarmRun(
    ModelAndPolicy modelAndPolicy,
    ShiftCalendar calendar,
    bool hasCheckInLink = false
)
{
    private long nextAlarmId = 1;

    public ModelAndPolicy ModelAndPolicy { get; private set; } = modelAndPolicy;

    public AlarmRuleState RuleState { get; private set; } =
        new(Duty.Off, DateTime.MinValue) { HasCheckInLink = hasCheckInLink };

    /// <summary>Alarms are numbered from 1.</summary>
    public List<AlarmEvent> Events { get; } = [];

    public List<DutyEvent> DutyEvents { get; } = [];

    public void Apply(DateTime at, AlarmRuleInput input)
    {
        // A step of its own, so that an alarm which ends meanwhile is closed before the input can raise it again.
        var deadline = AlarmRule.NextDeadline(RuleState, ModelAndPolicy.Policy);
        if (TimeMath.IsDue(deadline, at))
        {
            Step(at, new AlarmRuleInput.Tick());
        }

        Step(at, input);
    }

    /// <summary>Takes over the roster and the slow clock as the journal has them. The duty itself is an input of its own.</summary>
    /// <param name="recorded">Null if the journal has nothing yet.</param>
    public void FollowJournal(AlarmRuleState? recorded)
    {
        var followed = RuleState with
        {
            Rostered = recorded?.Rostered,
            AwaitedSince = recorded?.AwaitedSince,
            SlowClock = recorded?.SlowClock,
            ReadingsEndedAt = recorded?.ReadingsEndedAt,
        };
        RuleState = followed.WithoutEndedReadings();
    }

    /// <summary>Takes over that a check-in was voided as they came on duty.</summary>
    public void VoidCheckInUpTo(DateTime? ts)
    {
        if (RuleState.Duty == Duty.Off && RuleState.CheckIn.Latest?.Ts <= ts)
        {
            RuleState = DutyRules.VoidCheckIn(RuleState);
        }
    }

    private void Step(DateTime at, AlarmRuleInput input)
    {
        var result = AlarmRule.Apply(RuleState, ModelAndPolicy, calendar, input, at, nextAlarmId);
        RuleState = result.RuleState;
        nextAlarmId = result.NextAlarmId;
        if (input is AlarmRuleInput.Reassigned reassigned)
        {
            ModelAndPolicy = reassigned.ModelAndPolicy;
        }

        if (result.DutyEvents.Count > 0)
        {
            DutyEvents.AddRange(result.DutyEvents);
        }

        if (result.Events.Count == 0)
        {
            return;
        }

        Events.AddRange(result.Events.Select(AsReconstructed));
        RuleState = RuleState with
        {
            PerformanceAlarm = IfHolding(RuleState.PerformanceAlarm),
            NoDataAlarm = IfHolding(RuleState.NoDataAlarm),
        };
    }

    private static AlarmEvent AsReconstructed(AlarmEvent change)
    {
        var state = change.Alarm.EndedAt is null ? change.Alarm.State : AlarmState.Closed;
        return change with { Alarm = change.Alarm with { Reconstructed = true, State = state } };
    }

    private static Alarm? IfHolding(Alarm? alarm) => alarm is { EndedAt: null } ? alarm : null;
}
