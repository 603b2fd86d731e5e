namespace OperatorMonitor.Core.Features.Ingest;

/// <summary>How a message came through a site's own broker.</summary>
/// <param name="IsRetained">It was kept from some earlier time, and is no proof of life.</param>
/// <param name="Waited">The longest that it can have been in the broker's queue.</param>
internal readonly record struct BrokerDelivery(bool IsRetained, TimeSpan Waited);
