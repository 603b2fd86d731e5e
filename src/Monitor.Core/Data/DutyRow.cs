using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data;

/// <summary>A change of duty, or of a break's return time. Rows are only ever added.</summary>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(At))]
internal sealed record DutyRow(int OperatorId, DateTime At, Duty Duty, DateTime Since, DateTime? BreakUntil, string? By)
{
    public long Id { get; init; }
}
