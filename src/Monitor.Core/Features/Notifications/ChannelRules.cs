using System.Text;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>What makes a channel's settings valid. No message here quotes a URL or a secret.</summary>
internal static class ChannelRules
{
    /// <summary>Of a URL or a secret.</summary>
    public const int MaxLength = 2000;

    private const int LongestPauseDays = 31;

    /// <summary>Null for a type whose address must be given.</summary>
    public static string? UsualUrlOf(ChannelType? type) =>
        type switch
        {
            ChannelType.Pagerduty => "https://events.pagerduty.com/v2/enqueue",
            ChannelType.Telegram => "https://api.telegram.org",
            _ => null,
        };

    /// <summary>Checks that the name can stand as a level of the API's paths.</summary>
    public static IEnumerable<Problem> CheckName(string name)
    {
        var breaksPath = name.AsSpan().ContainsAny("/\\%") || name is "." or "..";
        return breaksPath
            ? [new Problem("id", "A channel's name may not hold /, \\ or %.")]
            : Names.CheckLabel("id", name);
    }

    public static IEnumerable<Problem> CheckPause(ChannelSettings channel, DateTime now)
    {
        if (channel.PausedUntil > now.AddDays(LongestPauseDays))
        {
            yield return new Problem("pausedUntil", $"Pause it for {LongestPauseDays} days at most, or delete it.");
        }

        if (channel.Type == ChannelType.Heartbeat && channel.IsPausedAt(now))
        {
            yield return new Problem(
                "pausedUntil",
                "A pause in a heartbeat would raise its alarm. Pause it at the service that it calls."
            );
        }
    }

    /// <summary>The host alone, since the rest of an address is often a secret. Empty if there is no address.</summary>
    public static string Destination(this ChannelSettings channel)
    {
        if (channel.Type == ChannelType.Email)
        {
            return $"{channel.Host}:{channel.SmtpPort()}";
        }

        return Uri.TryCreate(channel.Url, UriKind.Absolute, out var url) ? $"{url.Scheme}://{url.Authority}" : "";
    }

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
        if (channel.Type is null or ChannelType.Push)
        {
            yield return new Problem(
                "type",
                "Give webhook, slack, teams, ntfy, email, pagerduty, telegram or heartbeat."
            );
        }

        foreach (var problem in transport.CheckAddress(channel).Concat(CheckSecret(channel)))
        {
            yield return problem;
        }

        if (channel.EscalateAfterSeconds is not (>= 0 and <= Policy.MaxSeconds))
        {
            yield return new Problem("escalateAfterSeconds", $"Give 0 to {Policy.MaxSeconds} seconds.");
        }

        if (channel.RepeatEverySeconds is not (>= 0 and <= Policy.MaxSeconds))
        {
            yield return new Problem("repeatEverySeconds", $"Give 0 to {Policy.MaxSeconds} seconds. 0 is never.");
        }

        // A misspelt crew would silence the channel without a word.
        foreach (var crew in channel.Crews ?? [])
        {
            // JSON can put a null into the list.
            var name = crew ?? "";
            if (!IsCrew(name, catalog))
            {
                yield return new Problem("crews", $"There is no crew '{Excerpt.Of(name)}'. Create it first.");
            }
        }
    }

    private static IEnumerable<Problem> CheckSecret(ChannelSettings channel)
    {
        if (channel.Secret is not { } secret)
        {
            yield break;
        }

        // An ntfy token goes into a header.
        var breaksHeader = channel.Type == ChannelType.Ntfy && !Ascii.IsValid(secret);
        if (secret.Length > MaxLength || secret.Any(char.IsControl) || breaksHeader)
        {
            yield return new Problem(
                "secret",
                "It is too long or holds a character that cannot be sent. Paste it again."
            );
        }

        if (channel.Type is ChannelType.Slack or ChannelType.Teams or ChannelType.Heartbeat)
        {
            yield return new Problem("secret", "This type of channel has no secret but its URL. Leave it out.");
        }
    }

    private static bool IsCrew(string name, SiteCatalog catalog)
    {
        var isLabel = !Names.CheckLabel("", name).Any();
        return isLabel && catalog.Crews.ContainsKey(Names.Key(name));
    }
}
