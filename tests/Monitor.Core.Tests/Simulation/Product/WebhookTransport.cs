using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Channels;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Stands in for HTTP: it hands each real webhook body to its channel's inbox, unless that is failing.</summary>
internal sealed class WebhookTransport(DayClock clock, Timeline timeline) : IChannelTransport
{
    public Dictionary<string, Inbox> Inboxes { get; } = Cast.Channels.ToDictionary(id => id, _ => new Inbox());

    public bool IsFailing(string channel) => clock.Now < Inboxes[channel].FailsUntil;

    public bool Carries(ChannelType? type) => true;

    public IEnumerable<Problem> CheckAddress(ChannelSettings channel) => [];

    public Task<SendResult> SendAsync(ChannelSettings channel, OutgoingMessage message, CancellationToken cancellation)
    {
        if (IsFailing(message.Channel))
        {
            return Task.FromResult(new SendResult("The receiver answered 503."));
        }

        var body = JsonSerializer.SerializeToUtf8Bytes(AlertmanagerPayload.Of(message), ApiJson.Options);
        var webhook = JsonSerializer.Deserialize<Webhook>(body, ApiJson.Options)!;
        Inboxes[message.Channel].Take(webhook);
        timeline.Add(clock.Wall, webhook, message.Channel);
        return Task.FromResult(SendResult.Sent);
    }
}
