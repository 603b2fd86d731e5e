using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Data;

/// <summary>An operator, with their duty and running delays. Written when those change, not on every reading.</summary>
[Index(nameof(Key), IsUnique = true)]
internal sealed record OperatorRow
{
    public int Id { get; init; }

    public required string Key { get; init; }

    /// <summary>The id as it was first seen.</summary>
    public required string Text { get; init; }

    public Duty Duty { get; init; }

    public DateTime DutySince { get; init; }

    public DateTime? BreakUntil { get; init; }

    public DateTime? SignedOffUntil { get; init; }

    public DateTime? DueBackAt { get; init; }

    public bool WarningBreached { get; init; }

    public DateTime? WarningDelaySince { get; init; }

    public DateTime? WarningDelayFirstTs { get; init; }

    public bool CriticalBreached { get; init; }

    public DateTime? CriticalDelaySince { get; init; }

    public DateTime? CriticalDelayFirstTs { get; init; }

    public bool CheckInWarningBreached { get; init; }

    public DateTime? CheckInWarningDelaySince { get; init; }

    public DateTime? CheckInWarningDelayFirstTs { get; init; }

    public bool CheckInCriticalBreached { get; init; }

    public DateTime? CheckInCriticalDelaySince { get; init; }

    public DateTime? CheckInCriticalDelayFirstTs { get; init; }

    /// <summary>Null in a row of format 0.1.0, whose limits are those of whichever source reported last.</summary>
    public DateTime? PresentSince { get; init; }

    public DateTime? VoidedCheckInTs { get; init; }

    public bool OnlyChecksIn { get; init; }

    public DateTime? AgentBreakAt { get; init; }

    public DateTime? ReportingWhileOffSince { get; init; }

    public PresenceQuestion PresenceQuestion { get; init; }

    public static OperatorRow Of(int number, OperatorId id, AlarmRuleState state) =>
        new()
        {
            Id = number,
            Key = id.Key,
            Text = id.Text,
            Duty = state.Duty,
            DutySince = state.DutySince,
            BreakUntil = state.BreakUntil,
            SignedOffUntil = state.SignedOffUntil,
            WarningBreached = state.Warning.Breached,
            WarningDelaySince = state.Warning.Running?.Since,
            WarningDelayFirstTs = state.Warning.Running?.FirstTs,
            CriticalBreached = state.Critical.Breached,
            CriticalDelaySince = state.Critical.Running?.Since,
            CriticalDelayFirstTs = state.Critical.Running?.FirstTs,
        };

    /// <summary>Whether the states differ in anything that this row stores.</summary>
    public static bool StoredStateDiffers(AlarmRuleState left, AlarmRuleState right) =>
        left.Duty != right.Duty
        || left.DutySince != right.DutySince
        || left.BreakUntil != right.BreakUntil
        || left.SignedOffUntil != right.SignedOffUntil
        || left.Warning != right.Warning
        || left.Critical != right.Critical;

    /// <summary>The rule's state without its reading and alarms, which have tables of their own.</summary>
    public AlarmRuleState ToRuleState() =>
        new(Duty, DutySince)
        {
            BreakUntil = BreakUntil,
            SignedOffUntil = SignedOffUntil,
            Warning = new LimitState(WarningBreached, DelayOf(WarningDelaySince, WarningDelayFirstTs)),
            Critical = new LimitState(CriticalBreached, DelayOf(CriticalDelaySince, CriticalDelayFirstTs)),
        };

    private static RunningDelay? DelayOf(DateTime? since, DateTime? firstTs) =>
        since is null || firstTs is null ? null : new RunningDelay(since.Value, firstTs.Value);
}
