namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>What the far end of one webhook believes, both alert by alert and by <c>groupKey</c>.</summary>
internal sealed class Inbox
{
    public TimeSpan FailsUntil { get; set; }

    public bool GetsRepeats { get; set; }

    public Dictionary<Subject, Alert> LastWords { get; } = [];

    public Dictionary<string, Group> Groups { get; } = [];

    public void Take(Webhook webhook)
    {
        var members = Groups.GetValueOrDefault(webhook.GroupKey)?.Members ?? [];
        Groups[webhook.GroupKey] = new Group(webhook.IsFiring, members);
        foreach (var alert in webhook.Alerts)
        {
            LastWords[alert.Subject] = alert;
            if (alert.IsFiring)
            {
                members.Add(alert.Subject);
            }
            else
            {
                LeaveEveryGroup(alert.Subject);
            }
        }
    }

    private void LeaveEveryGroup(Subject subject)
    {
        foreach (var group in Groups.Values)
        {
            group.Members.Remove(subject);
        }
    }

    /// <param name="Members">Those listed as firing under this key, and not called resolved since.</param>
    internal sealed record Group(bool IsFiring, HashSet<Subject> Members);
}
