namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>The default schedule, whose shifts end at 06:00, 14:00 and 22:00.</summary>
internal static class ShiftEnds
{
    public static readonly TimeSpan Handover = TimeSpan.FromMinutes(15);

    public static DateTime After(DateTime wall)
    {
        var end = wall.Date.AddHours(6);
        while (end <= wall)
        {
            end = end.AddHours(8);
        }

        return end;
    }

    /// <summary>The end of a shift within the handover time of this moment. Null if there is none.</summary>
    public static DateTime? Near(DateTime wall)
    {
        var end = After(wall - Handover - TimeSpan.FromTicks(1));
        return end <= wall + Handover ? end : null;
    }
}
