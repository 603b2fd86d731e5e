using System.Security.Cryptography;
using System.Text;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>
/// A channel that has been told of a system alarm, and awaits its all-clear. It is stored as JSON, so keep the names.
/// </summary>
/// <param name="Version">Changes whenever the channel is saved.</param>
/// <param name="StartsAt">When the outage began.</param>
/// <param name="LastCommitAt">The time of the last commit before it was told.</param>
internal sealed record ToldChannel(string Channel, string Version, DateTime StartsAt, DateTime LastCommitAt)
{
    private const int VersionLength = 16;

    /// <summary>The secrets are sealed anew at each save, and never the same way twice.</summary>
    public static string VersionOf(ChannelView channel)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(channel.Row.Sealed));
        return Convert.ToHexStringLower(hash)[..VersionLength];
    }
}
