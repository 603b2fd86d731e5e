namespace OperatorMonitor.Core.Common;

internal static class WholeHours
{
    public static DateTime HourStart(this DateTime time) => time.AddTicks(-(time.Ticks % TimeSpan.TicksPerHour));

    /// <summary>The time itself if it is a whole hour, and else the next.</summary>
    public static DateTime HourEnd(this DateTime time) => time.AddTicks(TimeSpan.TicksPerHour - 1).HourStart();
}
