using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Site;

public enum ChannelType
{
    Webhook,
    Slack,
    Teams,
    Ntfy,
    Email,
    Heartbeat,
}

public enum MailSecurity
{
    Starttls,
    Tls,
    None,
}

/// <summary>A notification channel. <see cref="Url"/> and <see cref="Secret"/> are only ever written: left out, they stay as they are.</summary>
public sealed record ChannelSettings
{
    public ChannelType? Type { get; set; }

    public string? Url { get; set; }

    /// <summary>A webhook's signing key, an ntfy token or an SMTP password. Empty removes it.</summary>
    public string? Secret { get; set; }

    public string? Host { get; set; }

    public int? Port { get; set; }

    public MailSecurity? Security { get; set; }

    public string? Username { get; set; }

    public string? From { get; set; }

    public IReadOnlyList<string>? To { get; set; }

    /// <summary>Only these crews. Empty means all.</summary>
    public IReadOnlyList<string>? Crews { get; set; }

    /// <summary>Only these kinds. Empty means every alarm, and no reminders.</summary>
    public IReadOnlyList<NoticeKind>? Kinds { get; set; }

    /// <summary>Only these severities. Empty means both.</summary>
    public IReadOnlyList<Severity>? Severities { get; set; }

    /// <summary>Above 0, the channel hears only of alarms that have stayed unacknowledged for this long.</summary>
    public double EscalateAfterSeconds { get; set; }

    /// <summary>Above 0, the channel is told again this often while an alarm stays unacknowledged.</summary>
    public double RepeatEverySeconds { get; set; }
}
