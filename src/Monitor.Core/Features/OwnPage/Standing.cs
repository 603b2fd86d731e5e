using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.OwnPage;

/// <summary>How someone is doing, in words for themselves.</summary>
/// <param name="Told">Whether their supervisor has been told.</param>
internal sealed record Standing(OperatorStatus Status, string Headline, string Advice, string Told)
{
    public static Standing Of(OperatorView view, SiteTime time)
    {
        var (headline, advice) = view switch
        {
            { BreakUntil: { } until } => (
                $"You are on a break until {time.Minutes(until)}",
                "Say so here when you are back."
            ),
            { Status: OperatorStatus.OffDuty } => ("You are off duty", "Check in when you start work."),
            { Status: OperatorStatus.Critical } => (
                "You seem very tired",
                "Ask for a break now, and have a colleague check what matters."
            ),
            { Status: OperatorStatus.Warning } => (
                "You seem tired",
                "Stand up, get some light, and think about an early break."
            ),
            { Status: OperatorStatus.NoData } => ("Nothing says how you are doing", "Please check in."),
            _ => ("You seem alert", "There is nothing to do. If you feel worse than this, check in."),
        };
        return new Standing(view.Status, headline, advice, ToldOf(view, time));
    }

    private static string ToldOf(OperatorView view, SiteTime time) =>
        view.Alarms.MinBy(Urgency.Of) switch
        {
            null when view.Duty == Duty.On => "Your supervisor can see this, and has had no alarm about you.",
            null => "No alarm is raised about you now.",
            { EndedAt: { } ended } => $"Your supervisor was told of an alarm that ended at {time.Minutes(ended)}.",
            { State: AlarmState.Shelved } alarm =>
                $"Your supervisor has been told. {alarm.ShelvedBy} has silenced the alarm for a while.",
            { State: AlarmState.Acknowledged, AcknowledgedAt: { } at } alarm =>
                $"Your supervisor has been told. {alarm.AcknowledgedBy} saw it at {time.Minutes(at)}.",
            var alarm => $"Your supervisor has been told, at {time.Minutes(alarm.BeganAt)}, and has not answered yet.",
        };
}
