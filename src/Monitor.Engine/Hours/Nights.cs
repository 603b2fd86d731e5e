using NodaTime;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Engine.Hours;

/// <param name="Evening">The local day on which the night begins.</param>
/// <param name="InARow">1 for the first night of a run.</param>
/// <param name="RunStart">The start of the duty of that first night.</param>
internal sealed record Night(WorkPeriod Duty, LocalDate Evening, int InARow, DateTime RunStart);

/// <summary>A night is a duty with at least 3 hours between 23:00 and 06:00, local time.</summary>
internal static class Nights
{
    private static readonly LocalTime Begins = new(23, 0);
    private static readonly LocalTime Ends = new(6, 0);
    private static readonly TimeSpan Least = TimeSpan.FromHours(3);

    /// <param name="duties">Oldest first, with no overlaps.</param>
    public static List<Night> Of(IEnumerable<WorkPeriod> duties, DateTimeZone zone)
    {
        List<Night> nights = [];
        foreach (var duty in duties)
        {
            foreach (var evening in EveningsOf(duty, zone))
            {
                nights.Add(Following(nights.LastOrDefault(), duty, evening));
            }
        }

        return nights;
    }

    private static Night Following(Night? last, WorkPeriod duty, LocalDate evening)
    {
        if (last is null || last.Evening < evening.PlusDays(-1))
        {
            return new Night(duty, evening, InARow: 1, duty.Start);
        }

        var inARow = last.Evening == evening ? last.InARow : last.InARow + 1;
        return new Night(duty, evening, inARow, last.RunStart);
    }

    private static IEnumerable<LocalDate> EveningsOf(WorkPeriod duty, DateTimeZone zone)
    {
        var start = Instant.FromDateTimeUtc(duty.Start).InZone(zone).LocalDateTime;
        var evening = start.TimeOfDay < Ends ? start.Date.PlusDays(-1) : start.Date;
        for (; UtcOf(evening.At(Begins), zone) < duty.End; evening = evening.PlusDays(1))
        {
            var begins = UtcOf(evening.At(Begins), zone);
            var ends = UtcOf(evening.PlusDays(1).At(Ends), zone);
            var worked = Math.Min(ends.Ticks, duty.End.Ticks) - Math.Max(begins.Ticks, duty.Start.Ticks);
            if (worked >= Least.Ticks)
            {
                yield return evening;
            }
        }
    }

    private static DateTime UtcOf(LocalDateTime local, DateTimeZone zone) =>
        local.InZoneLeniently(zone).ToDateTimeUtc();
}
