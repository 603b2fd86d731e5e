using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Data.People;

/// <summary>An operator, with their duty and running delays. Written when those change, not on every reading.</summary>
[Index(nameof(Key), IsUnique = true)]
internal sealed record OperatorRow : DutyColumns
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

    public required DateTime PresentSince { get; init; }

    public DateTime? VoidedCheckInTs { get; init; }

    public bool OnlyChecksIn { get; init; }

    public DateTime? AgentBreakAt { get; init; }

    public DateTime? ReportingWhileOffSince { get; init; }

    public PresenceQuestion PresenceQuestion { get; init; }

    public DateTime? SlowClockUntil { get; init; }

    public int? TakeoverFrom { get; init; }

    /// <summary>Null unless they have a <see cref="CarriedBreach"/>.</summary>
    public double? RecoveredKr { get; init; }

    public bool HasChangedDesk { get; init; }

    public bool IsAgentOfFormerDesk { get; init; }

    public bool IsCameraOfFormerDesk { get; init; }

    public bool IsCheckInOfFormerDesk { get; init; }

    public static OperatorRow Of(int number, OperatorId id, AlarmRuleState state)
    {
        var row = new OperatorRow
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
            SlowClockUntil = state.SlowClock?.Until,
            TakeoverFrom = state.Takeover?.From,
            RecoveredKr = state.CarriedBreach?.RecoveredKr,
            HasChangedDesk = state.CarriedBreach is { HasChangedDesk: true },
            IsAgentOfFormerDesk = state.Agent.IsFromFormerDesk,
            IsCameraOfFormerDesk = state.Camera.IsFromFormerDesk,
            IsCheckInOfFormerDesk = state.CheckIn.IsFromFormerDesk,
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
        return WithColumnsOf(row, state);
    }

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
        || left.ReadingsEndedAt != right.ReadingsEndedAt
        || left.SlowClock != right.SlowClock
        || left.Takeover != right.Takeover
        || left.IsWorseThanUsual != right.IsWorseThanUsual
        || left.CarriedBreach != right.CarriedBreach
        || LimitsDiffer(left.Agent, right.Agent)
        || LimitsDiffer(left.Camera, right.Camera)
        || LimitsDiffer(left.CheckIn, right.CheckIn);

    /// <summary>The rule's state without its reading and alarms, which have tables of their own.</summary>
    public AlarmRuleState ToRuleState()
    {
        var state = new AlarmRuleState(Duty, DutySince)
        {
            PresentSince = PresentSince,
            BreakUntil = BreakUntil,
            AgentBreakAt = AgentBreakAt,
            SignedOffUntil = SignedOffUntil,
            ReportingWhileOffSince = ReportingWhileOffSince,
            PresenceQuestion = PresenceQuestion,
            OnlyChecksIn = OnlyChecksIn,
            CarriedBreach = RecoveredKr is { } recoveredKr ? new CarriedBreach(recoveredKr, HasChangedDesk) : null,
            VoidedCheckInTs = VoidedCheckInTs,
            Agent = new SourceState
            {
                IsFromFormerDesk = IsAgentOfFormerDesk,
                Warning = new LimitState(WarningBreached, DelayOf(WarningDelaySince, WarningDelayFirstTs)),
                Critical = new LimitState(CriticalBreached, DelayOf(CriticalDelaySince, CriticalDelayFirstTs)),
            },
            CheckIn = new SourceState
            {
                IsFromFormerDesk = IsCheckInOfFormerDesk,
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
                IsFromFormerDesk = IsCameraOfFormerDesk,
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
        return AddColumnsTo(state, SlowClockUntil, TakeoverFrom);
    }

    private static bool LimitsDiffer(SourceState left, SourceState right) =>
        left.Warning != right.Warning
        || left.Critical != right.Critical
        || left.IsFromFormerDesk != right.IsFromFormerDesk;

    private static RunningDelay? DelayOf(DateTime? since, DateTime? firstTs) =>
        since is null || firstTs is null ? null : new RunningDelay(since.Value, firstTs.Value);
}
