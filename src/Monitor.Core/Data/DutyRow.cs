using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data;

/// <summary>A change of duty, or of a break's return time. Rows are only ever added.</summary>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(At))]
internal sealed record DutyRow(int OperatorId, DateTime At, Duty Duty, DateTime Since, DateTime? BreakUntil, string? By)
{
    public long Id { get; init; }

    /// <summary>Null in a row of format 0.1.0.</summary>
    public DateTime? PresentSince { get; init; }

    public DateTime? SignedOffUntil { get; init; }

    public DateTime? VoidedCheckInTs { get; init; }

    public bool OnlyChecksIn { get; init; }
}
