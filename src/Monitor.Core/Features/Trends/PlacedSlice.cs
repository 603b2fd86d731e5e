using OperatorMonitor.Core.Data.Summaries;
using OperatorMonitor.Core.Features.Review.Summaries;
using OperatorMonitor.Engine.Hours;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Trends;

/// <summary>A slice, with its place on the site's clock and in its operator's work.</summary>
/// <param name="HourOnDuty">0 in the first hour. Null if they were off duty, or it is an empty desk.</param>
/// <param name="NightInARow">0 for a duty that is no night. Null as for the hour.</param>
internal readonly record struct PlacedSlice(SummarySlice Slice, DateTime Local, int? HourOnDuty, int? NightInARow)
{
    /// <summary>Longer runs are counted with this one.</summary>
    public const int MostNights = 7;

    /// <summary>How much must be known around a range to count its nights.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromDays(MostNights + 1);

    /// <summary>Signing off for less than this is no end of the duty.</summary>
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMinutes(30);

    /// <param name="slices">One operator's, oldest first, with the margin.</param>
    public static List<PlacedSlice> AllIn(
        WorkPeriod range,
        List<SummarySlice> slices,
        bool isPerson,
        ShiftCalendar calendar
    )
    {
        var nights = NightsByEvening(slices, calendar);
        List<PlacedSlice> placed = new(slices.Count);
        foreach (var slice in slices.Where(slice => range.Contains(slice.Start)))
        {
            var local = calendar.ToLocal(slice.Start);
            if (!isPerson || slice.DutyStart is not { } dutyStart)
            {
                placed.Add(new PlacedSlice(slice, local, HourOnDuty: null, NightInARow: null));
                continue;
            }

            var hours = Math.Min(SliceBounds.MostHoursOnDuty, (int)(slice.Start - dutyStart).TotalHours);

            // Until noon, it is the night that began the evening before.
            var night = nights.GetValueOrDefault(local.AddHours(-12).Date);
            var inARow = night is not null && night.Duty.Contains(slice.Start) ? night.InARow : 0;
            placed.Add(new PlacedSlice(slice, local, hours, Math.Min(MostNights, inARow)));
        }

        return placed;
    }

    private static Dictionary<DateTime, Night> NightsByEvening(List<SummarySlice> slices, ShiftCalendar calendar)
    {
        Dictionary<DateTime, DateTime> endsByStart = [];
        foreach (var slice in slices)
        {
            if (slice.DutyStart is { } start)
            {
                endsByStart[start] = slice.End;
            }
        }

        var duties = WorkPeriod.Join(endsByStart.Select(duty => new WorkPeriod(duty.Key, duty.Value)), ShortestRest);
        var nights = Nights.Of(duties, calendar.Zone).DistinctBy(night => night.Evening);
        return nights.ToDictionary(night => night.Evening.ToDateTimeUnspecified());
    }
}
