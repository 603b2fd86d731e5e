using NodaTime;

namespace OperatorMonitor.Engine.Forecasting;

/// <summary>The local time of day. It remembers the zone's offset, as it is asked about close times in a row.</summary>
internal sealed class BodyClock(DateTimeZone zone)
{
    private OffsetPeriod known = new(From: default, To: default, Offset: default);

    public TimeSpan TimeAt(DateTime utc)
    {
        var period = known;
        if (utc < period.From || utc >= period.To)
        {
            period = PeriodAt(utc);
            known = period;
        }

        return (utc + period.Offset).TimeOfDay;
    }

    private OffsetPeriod PeriodAt(DateTime utc)
    {
        var interval = zone.GetZoneInterval(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc)));
        var from = interval.HasStart ? interval.Start.ToDateTimeUtc() : DateTime.MinValue;
        var to = interval.HasEnd ? interval.End.ToDateTimeUtc() : DateTime.MaxValue;
        return new OffsetPeriod(from, to, interval.WallOffset.ToTimeSpan());
    }

    private sealed record OffsetPeriod(DateTime From, DateTime To, TimeSpan Offset);
}
