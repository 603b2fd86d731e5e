namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>What a duty can be. Anything else is most likely a slip in a date.</summary>
internal static class DutyLimits
{
    public static readonly TimeSpan Longest = TimeSpan.FromHours(48);
    public static readonly TimeSpan FurthestBack = TimeSpan.FromDays(5 * 366);
    private static readonly TimeSpan FurthestAhead = TimeSpan.FromDays(5 * 366);

    /// <summary>Null if it is within them.</summary>
    public static string? FaultIn(DateTime start, DateTime end, DateTime now)
    {
        if (end <= start)
        {
            return "The duty must end after it starts.";
        }

        if (end - start > Longest)
        {
            return $"A duty lasts at most {Longest.TotalHours} hours. Check its dates.";
        }

        var isNear = start >= now - FurthestBack && start <= now + FurthestAhead;
        return isNear ? null : "The duty is more than five years from today. Check its year.";
    }
}
