using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Channels;

/// <summary>Triggers, acknowledges and resolves a PagerDuty alert for each alarm, through version 2 of its Events API.</summary>
internal sealed class PagerDutyTransport(ChannelHttp http) : IChannelTransport
{
    public bool Carries(ChannelType? type) => type == ChannelType.Pagerduty;

    public IEnumerable<Problem> CheckAddress(ChannelSettings channel) =>
        channel.Secret is null
            ? [new Problem("secret", "Give the integration key of a service's Events API v2 integration.")]
            : ChannelHttp.CheckUrl(channel);

    public async Task<SendResult> SendAsync(
        ChannelSettings channel,
        OutgoingMessage message,
        CancellationToken cancellation
    )
    {
        var notice = message.First;
        if (message.IsOver || notice.Reason == NoticeReason.Acknowledged)
        {
            var action = message.IsOver ? "resolve" : "acknowledge";
            return await PostAsync(
                channel,
                message,
                Update(channel, action, KeyOf(message, notice.Call)),
                cancellation
            );
        }

        var result = await PostAsync(channel, message, Trigger(channel, message), cancellation);

        // An alert that is open pages nobody again, so each new call has its own, and ends the one before.
        var replacesEarlierCall = notice is { Call: > 0, Reason: not NoticeReason.Repeated };
        if (!result.Arrived || !replacesEarlierCall)
        {
            return result;
        }

        return await PostAsync(
            channel,
            message,
            Update(channel, "resolve", KeyOf(message, notice.Call - 1)),
            cancellation
        );
    }

    private static string KeyOf(OutgoingMessage message, int call)
    {
        var subject = message.First switch
        {
            { Alarm: { } alarm } => Invariant($"alarm-{alarm}-{call}"),
            { Kind: NoticeKind.System, Reason: not NoticeReason.Test } => "system",
            _ => message.Key,
        };
        return $"opmon-{message.Incarnation}-{subject}";
    }

    private static object Update(ChannelSettings channel, string action, string key) =>
        new
        {
            routing_key = channel.Secret,
            event_action = action,
            dedup_key = key,
        };

    private static object Trigger(ChannelSettings channel, OutgoingMessage message)
    {
        var notice = message.First;
        var isAlarm = notice.Reason is not (NoticeReason.Test or NoticeReason.DueBack);
        return new
        {
            routing_key = channel.Secret,
            event_action = "trigger",
            dedup_key = KeyOf(message, notice.Call),
            client = "Operator Monitor",
            client_url = message.Link,
            payload = new
            {
                summary = message.Title,
                source = message.Console.Host,
                severity = isAlarm ? ApiJson.Word(notice.Severity) : "info",
                timestamp = Timestamps.Format(notice.StartsAt),
                @class = ApiJson.Word(notice.Kind),
                custom_details = new { text = message.Text },
            },
        };
    }

    private static SendResult Judge(HttpAnswer answer) =>
        answer.Says("routing") ? answer.ToChannelFault("Check the integration key.") : answer.ToResult();

    private async Task<SendResult> PostAsync(
        ChannelSettings channel,
        OutgoingMessage message,
        object body,
        CancellationToken cancellation
    )
    {
        using var request = ChannelHttp.CreatePost(
            new Uri(channel.Url!),
            message,
            JsonSerializer.SerializeToUtf8Bytes(body)
        );
        return await http.SendAsync(channel, request, Judge, cancellation);
    }
}
