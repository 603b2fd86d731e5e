using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Web.Shell;

/// <summary>What the browser should sound and show on the desktop. The bar carries it as JSON, for wwwroot/js/room.js.</summary>
internal static class RoomSignals
{
    private const int Most = 20;

    /// <param name="Key">Changes when there is something new to tell.</param>
    /// <param name="Tone">"critical" and "warning" repeat. A "reminder" sounds once.</param>
    private sealed record Signal(string Key, string Tone, string Title, string Text, string Link);

    public static string Of(Board board)
    {
        var system = (board.Fault ?? board.BrokerFault) is { } fault
            ?
            [
                new Signal(
                    board.Fault is null ? "broker" : $"system-{board.At.Ticks}",
                    "critical",
                    "System alarm",
                    fault,
                    ""
                ),
            ]
            : Array.Empty<Signal>();
        var alarms =
            from alarm in board.UngroupedAlarms
            where alarm.State == AlarmState.Unacknowledged
            orderby alarm.Severity descending
            select new Signal(
                $"{alarm.Id}-{alarm.Severity}-{alarm.BeganAt.Ticks}",
                alarm.Severity == Severity.Critical ? "critical" : "warning",
                $"{Words.Of(AlarmWords.StatusOf(alarm))}: {alarm.OperatorName}",
                AlarmWords.Headline(alarm),
                Links.Operator(alarm.Operator)
            );
        var silences =
            from silence in board.NoDataGroups
            where silence.Alarms.Any(alarm => alarm.State == AlarmState.Unacknowledged)
            select new Signal(
                $"{silence.Alarms[0].Id}-{Severity.Warning}-{silence.BeganAt.Ticks}",
                "warning",
                AlarmWords.Headline(silence),
                AlarmWords.SilenceAdvice,
                "alarms"
            );
        var reminders =
            from view in board.Operators
            where view.DueBackAt <= board.At
            select new Signal(
                $"back-{view.Id}-{view.DueBackAt?.Ticks}",
                "reminder",
                $"Due back: {view.Name}",
                "Their break has ended.",
                Links.Operator(view.Id)
            );
        return JsonSerializer.Serialize(
            system.Concat(alarms.Take(Most)).Concat(silences).Concat(reminders.Take(Most)),
            JsonSerializerOptions.Web
        );
    }
}
