using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Data;

/// <summary>An operator, with their duty and running delays. Written when those change, not on every reading.</summary>
[Index(nameof(Key), IsUnique = true)]
internal sealed record OperatorRow : RosterColumns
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

    // The agent's limits.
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

    public bool CameraWarningBreached { get; init; }

    public DateTime? CameraWarningDelaySince { get; init; }

    public DateTime? CameraWarningDelayFirstTs { get; init; }

    public bool CameraCriticalBreached { get; init; }

    public DateTime? CameraCriticalDelaySince { get; init; }

    public DateTime? CameraCriticalDelayFirstTs { get; init; }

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
            PresentSince = state.PresentSince,
            BreakUntil = state.BreakUntil,
            AgentBreakAt = state.AgentBreakAt,
            SignedOffUntil = state.SignedOffUntil,
            ReportingWhileOffSince = state.ReportingWhileOffSince,
            PresenceQuestion = state.PresenceQuestion,
            OnlyChecksIn = state.OnlyChecksIn,
            Rostered = state.Rostered,
            AwaitedSince = state.AwaitedSince,
            VoidedCheckInTs = state.VoidedCheckInTs,
            WarningBreached = state.Agent.Warning.Breached,
            WarningDelaySince = state.Agent.Warning.Running?.Since,
            WarningDelayFirstTs = state.Agent.Warning.Running?.FirstTs,
            CriticalBreached = state.Agent.Critical.Breached,
            CriticalDelaySince = state.Agent.Critical.Running?.Since,
            CriticalDelayFirstTs = state.Agent.Critical.Running?.FirstTs,
            CheckInWarningBreached = state.CheckIn.Warning.Breached,
            CheckInWarningDelaySince = state.CheckIn.Warning.Running?.Since,
            CheckInWarningDelayFirstTs = state.CheckIn.Warning.Running?.FirstTs,
            CheckInCriticalBreached = state.CheckIn.Critical.Breached,
            CheckInCriticalDelaySince = state.CheckIn.Critical.Running?.Since,
            CheckInCriticalDelayFirstTs = state.CheckIn.Critical.Running?.FirstTs,
            CameraWarningBreached = state.Camera.Warning.Breached,
            CameraWarningDelaySince = state.Camera.Warning.Running?.Since,
            CameraWarningDelayFirstTs = state.Camera.Warning.Running?.FirstTs,
            CameraCriticalBreached = state.Camera.Critical.Breached,
            CameraCriticalDelaySince = state.Camera.Critical.Running?.Since,
            CameraCriticalDelayFirstTs = state.Camera.Critical.Running?.FirstTs,
        };

    /// <summary>Whether the states differ in anything that this row stores.</summary>
    public static bool StoredStateDiffers(AlarmRuleState left, AlarmRuleState right) =>
        left.Duty != right.Duty
        || left.DutySince != right.DutySince
        || left.PresentSince != right.PresentSince
        || left.BreakUntil != right.BreakUntil
        || left.AgentBreakAt != right.AgentBreakAt
        || left.SignedOffUntil != right.SignedOffUntil
        || left.ReportingWhileOffSince != right.ReportingWhileOffSince
        || left.PresenceQuestion != right.PresenceQuestion
        || left.OnlyChecksIn != right.OnlyChecksIn
        || left.Rostered != right.Rostered
        || left.AwaitedSince != right.AwaitedSince
        || left.VoidedCheckInTs != right.VoidedCheckInTs
        || left.Agent.Warning != right.Agent.Warning
        || left.Agent.Critical != right.Agent.Critical
        || left.Camera.Warning != right.Camera.Warning
        || left.Camera.Critical != right.Camera.Critical
        || left.CheckIn.Warning != right.CheckIn.Warning
        || left.CheckIn.Critical != right.CheckIn.Critical;

    /// <summary>The rule's state without its reading and alarms, which have tables of their own.</summary>
    public AlarmRuleState ToRuleState() =>
        new(Duty, DutySince)
        {
            PresentSince = PresentSince ?? DutySince,
            BreakUntil = BreakUntil,
            AgentBreakAt = AgentBreakAt,
            SignedOffUntil = SignedOffUntil,
            ReportingWhileOffSince = ReportingWhileOffSince,
            PresenceQuestion = PresenceQuestion,
            OnlyChecksIn = OnlyChecksIn,
            Rostered = Rostered,
            AwaitedSince = AwaitedSince,
            VoidedCheckInTs = VoidedCheckInTs,
            Agent = new SourceState
            {
                Warning = new LimitState(WarningBreached, DelayOf(WarningDelaySince, WarningDelayFirstTs)),
                Critical = new LimitState(CriticalBreached, DelayOf(CriticalDelaySince, CriticalDelayFirstTs)),
            },
            CheckIn = new SourceState
            {
                Warning = new LimitState(
                    CheckInWarningBreached,
                    DelayOf(CheckInWarningDelaySince, CheckInWarningDelayFirstTs)
                ),
                Critical = new LimitState(
                    CheckInCriticalBreached,
                    DelayOf(CheckInCriticalDelaySince, CheckInCriticalDelayFirstTs)
                ),
            },
            Camera = new SourceState
            {
                Warning = new LimitState(
                    CameraWarningBreached,
                    DelayOf(CameraWarningDelaySince, CameraWarningDelayFirstTs)
                ),
                Critical = new LimitState(
                    CameraCriticalBreached,
                    DelayOf(CameraCriticalDelaySince, CameraCriticalDelayFirstTs)
                ),
            },
        };

    private static RunningDelay? DelayOf(DateTime? since, DateTime? firstTs) =>
        since is null || firstTs is null ? null : new RunningDelay(since.Value, firstTs.Value);
}
