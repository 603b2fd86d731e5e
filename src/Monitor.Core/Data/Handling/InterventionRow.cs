namespace OperatorMonitor.Core.Data.Handling;

/// <summary>Stored by number.</summary>
public enum InterventionKind
{
    Checked = 0,
    Break = 1,
    Relieved = 2,
    FalseAlarm = 3,
    Note = 4,
}

/// <summary>Rows are only ever added.</summary>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(At))]
[Index(nameof(AlarmId))]
internal sealed record InterventionRow(
    int OperatorId,
    DateTime At,
    InterventionKind Kind,
    string By,
    string? Note,
    long? AlarmId,
    DateTime? ReturnAt,
    string? RelievedBy,
    double? KrBefore
)
{
    public long Id { get; init; }

    /// <summary>
    /// The number of the colleague who took over, or 0 for someone who is not monitored. Null if it is not known.
    /// </summary>
    public int? ReliefNumber { get; init; }
}
