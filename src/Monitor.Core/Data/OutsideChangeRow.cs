namespace OperatorMonitor.Core.Data;

/// <summary>
/// Tells the writer that people, crews or the roster have been changed beside it, perhaps by a command. Its next commit
/// takes the change in, and deletes this row.
/// </summary>
/// <param name="OperatorId">Whose assignment has changed. Null if nobody's has.</param>
internal sealed record OutsideChangeRow(int? OperatorId)
{
    public long Id { get; init; }
}
