using NodaTime;
using NodaTime.TimeZones;

namespace OperatorMonitor.Engine.Forecasting;

/// <summary>The local time of day. It remembers the zone's offset, as it is asked about close times in a row.</summary>
internal sealed class BodyClock(DateTimeZone zone)
{
    private ZoneInterval? known;

    public TimeSpan TimeAt(DateTime utc)
    {
        var instant = Instant.FromUnixTimeTicks(utc.Ticks - DateTime.UnixEpoch.Ticks);
        var interval = known;
        if (interval?.Contains(instant) != true)
        {
            interval = zone.GetZoneInterval(instant);
            known = interval;
        }

        return utc.AddTicks(interval.WallOffset.Ticks).TimeOfDay;
    }
}
