using System.Security.Cryptography;
using System.Text;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Channels;

/// <summary>A message as each HTTP service takes it. People's text goes only into fields that the service shows as plain text.</summary>
internal static class HttpPayloads
{
    private const string LinkText = "Open in Operator Monitor";

    /// <summary>Version 4 of Alertmanager's webhook body.</summary>
    public static object Alertmanager(OutgoingMessage message)
    {
        var status = message.IsOver ? "resolved" : "firing";
        var labels = message.Notices.Select(Labels).ToList();

        // A receiver resolves a whole group at once, so one operator's all-clear must not share a group with another's alarm.
        var group = labels[0]
            .Where(label => label.Key == "alertname" || (label.Key == "operator" && message.Notices.Count == 1))
            .ToDictionary();
        return new
        {
            version = "4",
            groupKey = $"{{}}:{{{string.Join(", ", group.Select(label => $"{label.Key}={System.Text.Json.JsonSerializer.Serialize(label.Value)}"))}}}",
            truncatedAlerts = 0,
            status,
            receiver = message.Channel,
            groupLabels = group,
            commonLabels = labels[0].Where(label => labels.TrueForAll(other => other.Contains(label))).ToDictionary(),
            commonAnnotations = message.Notices.Count == 1 ? Annotations(message.First) : [],
            externalURL = message.Console.AbsoluteUri,
            alerts = message.Notices.Select(
                (notice, index) =>
                    new
                    {
                        status,
                        labels = labels[index],
                        annotations = Annotations(notice),
                        startsAt = Timestamps.Format(notice.StartsAt),
                        endsAt = Timestamps.Format(notice.EndsAt ?? DateTime.MinValue),
                        generatorURL = message.LinkTo(notice),

                        // Of the alarm and not of its labels, so that it still matches after the severity has changed.
                        fingerprint = Convert.ToHexStringLower(
                            SHA256.HashData(Encoding.UTF8.GetBytes($"{notice.Kind}/{notice.Operator}/{notice.Alarm}"))
                        )[..16],
                    }
            ),
        };
    }

    /// <summary>The top-level text is markup, and is what a phone's notification shows.</summary>
    public static object Slack(OutgoingMessage message) =>
        new
        {
            text = SlackEscape(message.Title),
            mrkdwn = false,
            unfurl_links = false,
            blocks = new object[]
            {
                new
                {
                    type = "header",
                    text = new
                    {
                        type = "plain_text",
                        text = Excerpt.Of(message.Title, 148),
                        emoji = false,
                    },
                },
                new
                {
                    type = "section",
                    text = new
                    {
                        type = "plain_text",
                        text = message.Text,
                        emoji = false,
                    },
                },
                new
                {
                    type = "section",
                    text = new
                    {
                        type = "mrkdwn",
                        text = $"<{SlackEscape(message.Link)}|{LinkText}>",
                        verbatim = true,
                    },
                },
            },
        };

    /// <summary>An Adaptive Card. A TextRun, unlike a TextBlock, is not read as Markdown.</summary>
    public static object Teams(OutgoingMessage message)
    {
        var colour =
            message.IsOver || message.First.Reason is NoticeReason.Test or NoticeReason.DueBack ? "Default"
            : message.First.Severity == Severity.Critical ? "Attention"
            : "Warning";
        object[] runs =
        [
            new
            {
                type = "TextRun",
                text = message.Title,
                weight = "Bolder",
                size = "Medium",
                color = colour,
            },
            .. message
                .Text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(text => new { type = "TextRun", text }),
        ];
        var card = new Dictionary<string, object>
        {
            ["$schema"] = "http://adaptivecards.io/schemas/adaptive-card.json",
            ["type"] = "AdaptiveCard",
            ["version"] = "1.2",
            ["fallbackText"] = message.Title,
            ["body"] = runs.Select(run => new { type = "RichTextBlock", inlines = new[] { run } }),
            ["actions"] = new[]
            {
                new
                {
                    type = "Action.OpenUrl",
                    title = LinkText,
                    url = message.Link,
                },
            },
        };
        return new
        {
            type = "message",
            attachments = new[]
            {
                new
                {
                    contentType = "application/vnd.microsoft.card.adaptive",
                    contentUrl = (string?)null,
                    content = card,
                },
            },
        };
    }

    /// <summary>ntfy turns a message of more than 4,096 bytes into an attachment, and a character takes up to three.</summary>
    public static object Ntfy(OutgoingMessage message, string topic) =>
        new
        {
            topic,
            title = message.Title,
            message = message.Text.Length <= 1300 ? message.Text : Excerpt.Of(message.Text, 1300),
            priority = message.IsOver || message.First.Kind == NoticeKind.Reminder ? 3
            : message.First.Severity == Severity.Critical ? 5
            : 4,
            click = message.Link,
        };

    private static Dictionary<string, string> Labels(Notice notice) =>
        new Dictionary<string, string?>
        {
            ["alertname"] =
                notice.Reason == NoticeReason.Test ? "OperatorMonitorTest" : $"OperatorMonitor{notice.Kind}",
            ["operator"] = notice.Operator,
            ["crew"] = notice.Crew,
            ["kind"] = notice.Reason == NoticeReason.Test ? "test" : ApiJson.Word(notice.Kind),
            ["severity"] = ApiJson.Word(notice.Severity),
        }
            .Where(label => label.Value is not null)
            .ToDictionary(label => label.Key, label => label.Value!);

    private static Dictionary<string, string> Annotations(Notice notice) =>
        new()
        {
            ["summary"] = notice.Title,
            ["description"] = notice.Text,
            ["reason"] = ApiJson.Word(notice.Reason),
            ["alarm"] = Invariant($"{notice.Alarm}"),
        };

    private static string SlackEscape(string text) =>
        new StringBuilder(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").ToString();
}
