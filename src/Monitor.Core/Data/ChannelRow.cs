namespace OperatorMonitor.Core.Data;

/// <param name="Json">The settings without the URL and the secret.</param>
/// <param name="Sealed">The URL and the secret, encrypted by the site's data-protection keys.</param>
internal sealed record ChannelRow(string Id, string Json, string Sealed, string Destination, bool HasSecret)
{
    public DateTime? FailingSince { get; init; }

    public string? Fault { get; init; }
}
