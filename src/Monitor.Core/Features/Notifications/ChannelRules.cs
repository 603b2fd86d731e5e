using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>What makes a channel's settings valid. No message here quotes a URL or a secret.</summary>
internal static class ChannelRules
{
    /// <summary>Of a URL or a secret.</summary>
    public const int MaxLength = 2000;

    public static string Destination(this ChannelSettings channel) =>
        channel.Type == ChannelType.Email ? $"{channel.Host}:{channel.SmtpPort()}"
        : Uri.TryCreate(channel.Url, UriKind.Absolute, out var url) ? $"{url.Scheme}://{url.Authority}"
        : "";

    public static int SmtpPort(this ChannelSettings channel) =>
        channel.Port
        ?? channel.Security switch
        {
            MailSecurity.Tls => 465,
            MailSecurity.None => 25,
            _ => 587,
        };

    public static IEnumerable<Problem> Check(ChannelSettings channel, IChannelTransport transport, SiteCatalog catalog)
    {
        if (channel.Type is null)
        {
            yield return new Problem("type", "Give webhook, slack, teams, ntfy, email or heartbeat.");
        }

        foreach (var problem in transport.CheckAddress(channel))
        {
            yield return problem;
        }

        if (
            channel.Secret is { } secret
            && (
                secret.Length > MaxLength
                || secret.Any(char.IsControl)
                || (channel.Type == ChannelType.Ntfy && !System.Text.Ascii.IsValid(secret))
            )
        )
        {
            yield return new Problem(
                "secret",
                "It is too long or holds a character that cannot be sent. Paste it again."
            );
        }

        if (channel is { Secret: not null, Type: ChannelType.Slack or ChannelType.Teams or ChannelType.Heartbeat })
        {
            yield return new Problem("secret", "This type of channel has no secret but its URL. Leave it out.");
        }

        if (channel.EscalateAfterSeconds is not (>= 0 and <= Policy.MaxSeconds))
        {
            yield return new Problem("escalateAfterSeconds", $"Give 0 to {Policy.MaxSeconds} seconds.");
        }

        // A misspelt crew would silence the channel without a word.
        foreach (
            var crew in channel.Crews?.Where(crew =>
                Names.CheckLabel("", crew ?? "").Any() || !catalog.Crews.ContainsKey(Names.Key(crew!))
            )
                ?? []
        )
        {
            yield return new Problem("crews", $"There is no crew '{Excerpt.Of(crew ?? "")}'. Create it first.");
        }
    }
}
