using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Common;

/// <summary>Times as the console writes them: in the site's zone, on the 24-hour clock.</summary>
internal readonly struct SiteTime(ShiftCalendar calendar)
{
    public string ZoneName => calendar.Zone.Id.Replace('_', ' ');

    public string Minutes(DateTime utc) => Invariant($"{calendar.ToLocal(utc):HH:mm}");

    public string Seconds(DateTime utc) => Invariant($"{calendar.ToLocal(utc):HH:mm:ss}");

    public string Day(DateTime utc) => Invariant($"{calendar.ToLocal(utc):ddd d MMM yyyy}");

    public string DayAndMinutes(DateTime utc) => Invariant($"{calendar.ToLocal(utc):d MMM HH:mm}");

    public string Range(DateTime from, DateTime to) =>
        $"{Day(from)} {Minutes(from)}{((to - from).TotalHours < 24 ? "–" : $" – {Day(to)} ")}{Minutes(to)}";

    /// <summary>With the date, unless that is today's.</summary>
    public string Moment(DateTime utc, DateTime now) =>
        (calendar.ToLocal(utc), calendar.ToLocal(now)) switch
        {
            var (then, today) when then.Date == today.Date => Seconds(utc),
            var (then, today) when then.Year == today.Year => Invariant($"{then:d MMM HH:mm:ss}"),
            var (then, _) => Invariant($"{then:d MMM yyyy HH:mm:ss}"),
        };
}
