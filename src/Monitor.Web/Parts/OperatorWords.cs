using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Web.Parts;

/// <summary>The lines that describe an operator on a tile or in a table.</summary>
internal static class OperatorWords
{
    public static string Status(OperatorView view) => view.Duty == Duty.Break ? "On break" : Words.Of(view.Status);

    public static string Reading(OperatorView view, DateTime now)
    {
        if (view.LateKr is { } lateKr)
        {
            return $"Delivered late: K_R was {Figures.Kr(lateKr)}";
        }

        if (view.LateBySeconds is { } lateBySeconds)
        {
            var lateBy = Figures.Span(TimeSpan.FromSeconds(lateBySeconds));
            return $"Readings arrive {lateBy} old: check this workstation's clock";
        }

        if (view.Ts is not { } ts)
        {
            return "No reading yet";
        }

        var source = Words.Of(view.Source);
        var age = Figures.Span(now - ts);
        return view.IsWatched ? $"{Words.Capitalise(source)} {age} old" : $"Last {source} {age} ago";
    }

    public static string DutyLine(OperatorView view, DateTime now, SiteTime time) =>
        view switch
        {
            { BreakUntil: { } until } => $"Break until {time.Minutes(until)}",
            { Duty: Duty.Off } => $"Off duty for {Figures.Span(now - view.DutySince)}",
            _ => $"On duty {Figures.Span(now - view.DutySince)}",
        };
}
