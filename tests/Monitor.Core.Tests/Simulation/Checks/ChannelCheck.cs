namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>
/// Once nothing waits for a channel, what it believes is true. The truth is the board's, which the other checks hold
/// against the model.
/// </summary>
internal static class ChannelCheck
{
    public static Violation? OfLastWord(World world, string channel, Subject subject)
    {
        var isYetToHear = world.Outbox.Exists(notice =>
            notice.Channel == channel && notice.Subject == subject && !notice.IsRepeat
        );
        if (isYetToHear)
        {
            return null;
        }

        var lastWord = world.Transport.Inboxes[channel].LastWords.GetValueOrDefault(subject);
        var alarm = world.Board[subject.Operator].Holding(subject.Kind);
        if (Untruth(lastWord, alarm, hearsEverything: channel == Cast.Unfiltered) is not { } untruth)
        {
            return null;
        }

        return new Violation(Promise.LastWordIsTrue, $"For '{channel}', {subject} {untruth}.", channel);
    }

    public static Violation? OfGroups(World world, string channel)
    {
        if (world.HasNoticeDue(channel))
        {
            return null;
        }

        foreach (var (key, group) in world.Transport.Inboxes[channel].Groups)
        {
            var hasFiringMember = group.Members.Count > 0;
            if (group.IsFiring != hasFiringMember)
            {
                var untruth = group.IsFiring
                    ? "is firing, though all its members have resolved"
                    : $"is resolved, though {group.Members.First()} is firing";
                return new Violation(Promise.GroupFiresWithItsMembers, $"For '{channel}', {key} {untruth}.", channel);
            }
        }

        return null;
    }

    /// <param name="lastWord">Null if the channel was never told.</param>
    /// <param name="alarm">Null unless the condition holds.</param>
    private static string? Untruth(Alert? lastWord, ShownAlarm? alarm, bool hearsEverything)
    {
        if (alarm is null)
        {
            return lastWord is { IsFiring: true } ? "is firing, though its condition has ended" : null;
        }

        if (!hearsEverything)
        {
            return null;
        }

        return lastWord switch
        {
            null => "was never announced, though its condition holds",
            { IsFiring: false } => "is resolved, though its condition holds",
            _ when lastWord.Labels.Severity < alarm.Severity => "is a warning, though it is critical",
            _ => null,
        };
    }
}
