namespace OperatorMonitor.Core.Features.Agents;

/// <summary>What is seen of one agent's workstations. Connections write it without a lock: it is for display only.</summary>
internal sealed class AgentActivity
{
    public DateTime? LastSeenAt { get; private set; }

    public DateTime? SavedLastSeenAt { get; set; }

    public (TimeSpan Value, DateTime At)? Skew { get; private set; }

    public (string Id, DateTime At)? SharedClientId { get; set; }

    /// <summary>A backlog only makes readings look older, so the most forward one of the last half minute tells the clock.</summary>
    public void Note(DateTime now, DateTime? newestTs = null)
    {
        LastSeenAt = now;
        if (
            newestTs - now is { } skew
            && (Skew is not { } known || skew >= known.Value || (now - known.At).Duration().TotalSeconds > 30)
        )
        {
            Skew = (skew, now);
        }
    }
}
