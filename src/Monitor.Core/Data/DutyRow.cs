using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data;

/// <summary>A change of duty, or of how long it holds. Rows are only ever added.</summary>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(At))]
internal sealed record DutyRow(int OperatorId, DateTime At, Duty Duty, DateTime Since, DateTime? BreakUntil, string? By)
    : RosterColumns
{
    public long Id { get; init; }

    /// <summary>Null in a row of format 0.1.0.</summary>
    public DateTime? PresentSince { get; init; }

    public DateTime? SignedOffUntil { get; init; }

    public DateTime? VoidedCheckInTs { get; init; }

    public bool OnlyChecksIn { get; init; }

    public static DutyRow Of(int operatorId, DateTime at, AlarmRuleState state, string? by) =>
        new(operatorId, at, state.Duty, state.DutySince, state.BreakUntil, by)
        {
            PresentSince = state.PresentSince,
            SignedOffUntil = state.SignedOffUntil,
            VoidedCheckInTs = state.VoidedCheckInTs,
            OnlyChecksIn = state.OnlyChecksIn,
            Rostered = state.Rostered,
            AwaitedSince = state.AwaitedSince,
        };

    /// <summary>The rule's state as far as duty goes.</summary>
    public AlarmRuleState ToRuleState() =>
        new(Duty, Since)
        {
            PresentSince = PresentSince ?? Since,
            BreakUntil = BreakUntil,
            SignedOffUntil = SignedOffUntil,
            VoidedCheckInTs = VoidedCheckInTs,
            OnlyChecksIn = OnlyChecksIn,
            Rostered = Rostered,
            AwaitedSince = AwaitedSince,
        };
}
