using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data.People;

/// <summary>
/// Time in which an imported log shows an operator at work. It is kept apart from the duty that was seen live.
/// </summary>
/// <param name="AssignmentId">The assignment by which its alarms were computed.</param>
[Table("Stints")]
[Index(nameof(OperatorId), nameof(To))]
[Index(nameof(To))]
internal sealed record ImportedDutyPeriod(int OperatorId, DateTime From, DateTime To, long AssignmentId)
{
    public long Id { get; init; }

    public bool Covers(DateTime time) => time >= From && time < To;
}
