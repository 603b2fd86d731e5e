using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Web.Parts;

/// <summary>The lines that describe an operator on a tile or in a table.</summary>
internal static class OperatorWords
{
    public static string Status(OperatorView view) => view.Duty == Duty.Break ? "On break" : Words.Of(view.Status);

    public static string Reading(OperatorView view, DateTime now) =>
        view.LateKr is { } lateKr ? $"Delivered late: K_R was {Figures.Kr(lateKr)}"
        : view.LateBySeconds is { } late
            ? $"Readings arrive {Figures.Span(TimeSpan.FromSeconds(late))} old: check this workstation's clock"
        : view.Ts is not { } ts ? "No reading yet"
        : view.IsWatched ? $"{Words.Capital(Words.Of(view.Source))} {Figures.Span(now - ts)} old"
        : $"Last {Words.Of(view.Source)} {Figures.Span(now - ts)} ago";

    public static string DutyLine(OperatorView view, DateTime now, SiteTime time) =>
        view switch
        {
            { BreakUntil: { } until } => $"Break until {time.Minutes(until)}",
            { Duty: Duty.Off } => $"Off duty for {Figures.Span(now - view.DutySince)}",
            _ => $"On duty {Figures.Span(now - view.DutySince)}",
        };
}
