using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Server.Channels;

/// <summary>A message as a webhook gets it: version 4 of Alertmanager's webhook body.</summary>
internal static class AlertmanagerPayload
{
    private const int FingerprintLength = 16;

    public static object Of(OutgoingMessage message)
    {
        var status = message.IsOver ? "resolved" : "firing";
        var labelsOfEach = message.Notices.Select(Labels).ToList();
        var groupLabels = GroupLabels(labelsOfEach);
        return new
        {
            version = "4",
            groupKey = GroupKey(groupLabels),
            truncatedAlerts = 0,
            status,
            receiver = message.Channel,
            groupLabels,
            commonLabels = CommonLabels(labelsOfEach),
            commonAnnotations = message.Notices.Count == 1 ? Annotations(message.First) : [],
            externalURL = message.Console.AbsoluteUri,
            alerts = message.Notices.Zip(labelsOfEach, (notice, labels) => Alert(message, notice, status, labels)),
        };
    }

    private static object Alert(
        OutgoingMessage message,
        Notice notice,
        string status,
        Dictionary<string, string> labels
    ) =>
        new
        {
            status,
            labels,
            annotations = Annotations(notice),
            startsAt = Timestamps.Format(notice.StartsAt),
            endsAt = Timestamps.Format(notice.EndsAt ?? DateTime.MinValue),
            generatorURL = message.LinkTo(notice),
            fingerprint = Fingerprint(notice),
        };

    private static Dictionary<string, string> Labels(Notice notice)
    {
        var isTest = notice.Reason == NoticeReason.Test;
        var labels = new Dictionary<string, string>
        {
            ["alertname"] = isTest ? "OperatorMonitorTest" : $"OperatorMonitor{notice.Kind}",
        };
        if (notice.Operator is not null)
        {
            labels["operator"] = notice.Operator;
        }

        if (notice.Crew is not null)
        {
            labels["crew"] = notice.Crew;
        }

        labels["kind"] = isTest ? "test" : ApiJson.Word(notice.Kind);
        labels["severity"] = ApiJson.Word(notice.Severity);
        return labels;
    }

    /// <summary>
    /// A receiver resolves a whole group at once, so one operator's all-clear must not share a group with another's
    /// alarm.
    /// </summary>
    private static Dictionary<string, string> GroupLabels(List<Dictionary<string, string>> labelsOfEach)
    {
        var first = labelsOfEach[0];
        var group = new Dictionary<string, string> { ["alertname"] = first["alertname"] };
        if (labelsOfEach.Count == 1 && first.TryGetValue("operator", out var operatorId))
        {
            group["operator"] = operatorId;
        }

        return group;
    }

    /// <summary>In Alertmanager's own form, such as <c>{}:{alertname="…", operator="…"}</c>.</summary>
    private static string GroupKey(Dictionary<string, string> groupLabels)
    {
        var pairs = groupLabels.Select(label => $"{label.Key}={JsonSerializer.Serialize(label.Value)}");
        var list = string.Join(", ", pairs);
        return $"{{}}:{{{list}}}";
    }

    private static Dictionary<string, string> CommonLabels(List<Dictionary<string, string>> labelsOfEach)
    {
        bool IsOnAll(KeyValuePair<string, string> label) => labelsOfEach.TrueForAll(labels => labels.Contains(label));

        return labelsOfEach[0].Where(IsOnAll).ToDictionary();
    }

    private static Dictionary<string, string> Annotations(Notice notice) =>
        new()
        {
            ["summary"] = notice.Title,
            ["description"] = notice.Text,
            ["reason"] = ApiJson.Word(notice.Reason),
            ["alarm"] = Invariant($"{notice.Alarm}"),
        };

    /// <summary>Of the alarm and not of its labels, so that it still matches after the severity has changed.</summary>
    private static string Fingerprint(Notice notice)
    {
        var identity = Encoding.UTF8.GetBytes($"{notice.Kind}/{notice.Operator}/{notice.Alarm}");
        var hash = Convert.ToHexStringLower(SHA256.HashData(identity));
        return hash[..FingerprintLength];
    }
}
