namespace OperatorMonitor.Core.Data;

/// <summary>A time in which the site's own broker was lost or the server was frozen, so that silence raised no alarm.</summary>
[Index(nameof(To))]
internal sealed record BrokerOutageRow(DateTime From, DateTime To)
{
    public long Id { get; init; }
}
