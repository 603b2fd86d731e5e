namespace OperatorMonitor.Core.Data.Readings;

/// <summary>
/// A span that the clock passed through more than once, because it was set back. No two of these overlap. What was
/// stored in it cannot be put in order by its time.
/// </summary>
internal sealed record RepeatedTimeRow(DateTime From, DateTime Until)
{
    public long Id { get; init; }
}
