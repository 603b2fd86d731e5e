using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>Which notices a channel's settings let through.</summary>
internal static class ChannelFilter
{
    public static bool Wants(this ChannelSettings channel, Notice notice) =>
        channel.Type != ChannelType.Heartbeat
        && (channel.Kinds is [_, ..] ? channel.Kinds.Contains(notice.Kind) : notice.Kind != NoticeKind.Reminder)
        && (
            channel.Severities is not [_, ..]
            || notice.Kind == NoticeKind.Reminder
            || channel.Severities.Contains(notice.Severity)
        )
        // A failing store concerns every crew.
        && (
            channel.Crews is not [_, ..]
            || notice.Kind == NoticeKind.System
            || channel.Crews.Any(crew => Names.Key(crew) == Names.Key(notice.Crew ?? ""))
        );
}
