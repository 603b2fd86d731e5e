using System.Text.Json;
using OperatorMonitor.Server.Api;

namespace OperatorMonitor.Server.Notifications;

/// <param name="Json">The settings without the URL and the secret.</param>
/// <param name="Sealed">The URL and the secret, encrypted by <see cref="ChannelSecretProtector"/>.</param>
internal sealed record ChannelRow(string Id, string Json, string Sealed, string Destination, bool HasSecret)
{
    public DateTime? FailingSince { get; init; }

    public string? Fault { get; init; }

    public ChannelView ToView() => new(Id, JsonSerializer.Deserialize<ChannelSettings>(Json, ApiJson.Options)!, Destination, HasSecret, FailingSince, Fault);
}
