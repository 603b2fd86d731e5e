namespace OperatorMonitor.Agent.Spooling;

/// <summary>Readings to send as one message.</summary>
/// <param name="IsBacklog">They were stored before the last outage ended, or in an earlier run.</param>
/// <param name="MarkDelivered">To call when the server has them.</param>
/// <param name="IsPreview">It is sent ahead, and will be sent again in its place.</param>
internal sealed record Parcel(
    IReadOnlyList<string> Readings,
    bool IsBacklog,
    Action MarkDelivered,
    bool IsPreview = false
);
