using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>
/// A channel that has been told of a system alarm, and awaits its all-clear. It is stored as JSON, so keep the names.
/// </summary>
/// <param name="StartsAt">When the outage began.</param>
/// <param name="LastCommitAt">The time of the last commit before it was told.</param>
internal sealed record ToldChannel(string Channel, DateTime StartsAt, DateTime LastCommitAt)
{
    public string? Incarnation { get; init; }

    public static ToldChannel Of(ChannelView channel, DateTime startsAt, DateTime lastCommitAt) =>
        new(channel.Id, startsAt, lastCommitAt) { Incarnation = channel.Row.Incarnation };

    /// <summary>False if the channel of this id has been deleted and made again.</summary>
    public bool Is(ChannelView channel) => channel.Row.Incarnation == Incarnation;
}
