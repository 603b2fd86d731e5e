using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Core.Features.Ingest;

/// <summary>Where a message came from, and when.</summary>
/// <param name="Topic">Listed with its rejections.</param>
internal sealed record IncomingMessage(
    DateTime ReceivedAt,
    string Agent,
    string Topic,
    BrokerDelivery Delivery = default
)
{
    /// <summary>The key of the operator whom the topic names. Null if it names no valid id.</summary>
    public string? OperatorKey { get; init; }

    /// <summary>Lists each reason among the rejections, and gives the answer for the sender.</summary>
    public IngestResult Answer(Batch batch, IngestStatus status, List<string> reasons)
    {
        foreach (var reason in reasons)
        {
            RejectionLog.Add(batch, ReceivedAt, Agent, Topic, reason, OperatorKey);
        }

        return new IngestResult(status, reasons.FirstOrDefault());
    }
}
