using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review.Summaries;

/// <summary>Where slices are cut, so that every way of grouping them takes each one whole.</summary>
internal static class SliceBounds
{
    /// <summary>Hours on duty are told apart up to this many.</summary>
    public const int MostHoursOnDuty = 16;

    /// <summary>The last time by then that is a whole hour, in UTC or in the zone.</summary>
    public static DateTime ClockCutBy(DateTime time, DateTimeZone zone)
    {
        var offset = zone.GetUtcOffset(Instant.FromDateTimeUtc(time)).ToTimeSpan();
        var localHourStart = (time + offset).HourStart() - offset;
        return TimeMath.Later(time.HourStart(), localHourStart);
    }

    /// <summary>The first such time from then on.</summary>
    public static DateTime ClockCutFrom(DateTime time, DateTimeZone zone)
    {
        var offset = zone.GetUtcOffset(Instant.FromDateTimeUtc(time)).ToTimeSpan();
        var localHourEnd = (time + offset).HourEnd() - offset;
        return TimeMath.Earlier(time.HourEnd(), localHourEnd);
    }

    /// <summary>Oldest first, without gaps.</summary>
    public static IEnumerable<(DateTime Start, DateTime End, DateTime? DutyStart)> Of(
        OperatorJournal journal,
        DateTimeZone zone,
        DateTime from,
        DateTime to
    )
    {
        foreach (var (stretchStart, stretchEnd) in TimeSlices.Cut(from, to, journal.DutyAndAssignmentChanges))
        {
            var dutyStart = journal.DutyStartAt(stretchStart);
            var start = stretchStart;
            while (start < stretchEnd)
            {
                var end = TimeMath.Earlier(stretchEnd, ClockCutFrom(start.AddMilliseconds(1), zone));
                end = TimeMath.Earlier(end, NextHourOnDuty(dutyStart, start));
                yield return (start, end, dutyStart);
                start = end;
            }
        }
    }

    private static DateTime NextHourOnDuty(DateTime? dutyStart, DateTime time)
    {
        if (dutyStart is not { } since)
        {
            return DateTime.MaxValue;
        }

        var next = (int)Math.Floor((time - since).TotalHours) + 1;
        return next <= MostHoursOnDuty ? since.AddHours(next) : DateTime.MaxValue;
    }
}
