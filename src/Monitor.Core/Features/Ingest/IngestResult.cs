namespace OperatorMonitor.Core.Features.Ingest;

internal enum IngestStatus
{
    Accepted,
    BadTopic,
    NotAuthorised,
    BadPayload,
    SiteFull,
}

/// <summary>What became of a message. One that was accepted in part has a reason too.</summary>
internal readonly record struct IngestResult(IngestStatus Status, string? Reason = null);
