using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data.People;

/// <summary>A change of duty, of how long it holds, or of a flag. Rows are only ever added.</summary>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(At))]
internal sealed record DutyRow(int OperatorId, DateTime At, Duty Duty, DateTime Since, DateTime? BreakUntil, string? By)
    : DutyColumns
{
    public long Id { get; init; }

    /// <summary>When they came to work. A break does not change it.</summary>
    public required DateTime PresentSince { get; init; }

    public DateTime? SignedOffUntil { get; init; }

    public DateTime? VoidedCheckInTs { get; init; }

    public bool OnlyChecksIn { get; init; }

    public static DutyRow Of(int operatorId, DateTime at, AlarmRuleState state, string? by)
    {
        var row = new DutyRow(operatorId, at, state.Duty, state.DutySince, state.BreakUntil, by)
        {
            PresentSince = state.PresentSince,
            SignedOffUntil = state.SignedOffUntil,
            VoidedCheckInTs = state.VoidedCheckInTs,
            OnlyChecksIn = state.OnlyChecksIn,
        };
        return WithColumnsOf(row, state);
    }

    /// <summary>The rule's state as far as duty goes. A slow clock lasts until a later row ends it.</summary>
    public AlarmRuleState ToRuleState()
    {
        var state = new AlarmRuleState(Duty, Since)
        {
            PresentSince = PresentSince,
            BreakUntil = BreakUntil,
            SignedOffUntil = SignedOffUntil,
            VoidedCheckInTs = VoidedCheckInTs,
            OnlyChecksIn = OnlyChecksIn,
        };
        return AddColumnsTo(state, slowClockUntil: DateTime.MaxValue, takeoverFrom: null);
    }
}
