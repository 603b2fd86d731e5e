namespace OperatorMonitor.Core.Data;

/// <summary>A message, part of a message, or connection that was refused.</summary>
internal sealed record RejectionRow(DateTime At, string Agent, string Topic, string Reason)
{
    public long Id { get; init; }

    /// <summary>The key of the operator whom the topic named. Null if that was not known when it was stored.</summary>
    public string? OperatorKey { get; init; }
}
