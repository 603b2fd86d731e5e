namespace OperatorMonitor.Core.Data;

/// <summary>A message, part of a message, or connection that was refused.</summary>
internal sealed record RejectionRow(DateTime At, string Agent, string Topic, string Reason)
{
    public long Id { get; init; }

    /// <summary>
    /// The key of the operator whom the topic named. Null if it named nobody, and in a row of format 0.1.0.
    /// </summary>
    public string? OperatorKey { get; init; }
}
