using OperatorMonitor.Core.Data.Handling;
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
    Pagerduty,
    Telegram,

    /// <summary>A supervisor's own device. They add it themselves, in the console.</summary>
    Push,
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

    /// <summary>The key, token or password that its type takes. Empty removes it.</summary>
    public string? Secret { get; set; }

    public string? Host { get; set; }

    public int? Port { get; set; }

    public MailSecurity? Security { get; set; }

    public string? Username { get; set; }

    /// <summary>With one, mail signs in by OAuth, and the secret is that of the client.</summary>
    public string? TokenUrl { get; set; }

    public string? ClientId { get; set; }

    /// <summary>Left out, it is that of Microsoft 365.</summary>
    public string? Scope { get; set; }

    public string? From { get; set; }

    /// <summary>E-mail addresses, or one Telegram chat.</summary>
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

    /// <summary>Until then nothing is sent. Afterwards it is told what still holds.</summary>
    public DateTime? PausedUntil { get; set; }

    /// <summary>Whether it shows each alarm as a thing of its own, which is acknowledged and ends.</summary>
    internal bool TracksEachAlarm => Type is ChannelType.Pagerduty or ChannelType.Push;

    internal bool IsPausedAt(DateTime time) => time < PausedUntil;
}
