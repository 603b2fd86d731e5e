namespace OperatorMonitor.Core.Common;

/// <summary>Times are stored as whole UTC milliseconds since 1970.</summary>
internal static class UnixTime
{
    public static long ToUnixMs(this DateTime utc) =>
        (utc.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    public static DateTime FromUnixMs(long milliseconds) =>
        DateTime.UnixEpoch.AddTicks(milliseconds * TimeSpan.TicksPerMillisecond);

    /// <summary>The time as it will be stored, so that nothing differs after a restart.</summary>
    public static DateTime Now(this TimeProvider clock) => FromUnixMs(clock.GetUtcNow().ToUnixTimeMilliseconds());
}
