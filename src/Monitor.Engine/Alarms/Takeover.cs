namespace OperatorMonitor.Engine.Alarms;

/// <summary>A change of seat by the roster, at a desk that was reporting, which nobody has confirmed.</summary>
/// <param name="From">The number of whoever had the desk's readings before. The journal does not keep it.</param>
/// <param name="PendingUntil">
/// If the desk reports again by then, it went on reporting through the change. Null once it has.
/// </param>
internal sealed record Takeover(DateTime Since, int? From, DateTime? PendingUntil)
{
    /// <summary>Whether supervisors are asked if the change took place.</summary>
    public bool IsInQuestion => PendingUntil is null;

    /// <summary>Null if the reading settles it: it is the newcomer's own, or the desk fell silent in between.</summary>
    public Takeover? After(AlarmRuleInput.Measured measured)
    {
        var followsSilence = measured.Reading.Ts > PendingUntil;
        if (!measured.IsFromDesk || followsSilence)
        {
            return null;
        }

        return IsInQuestion ? this : this with { PendingUntil = null };
    }
}
