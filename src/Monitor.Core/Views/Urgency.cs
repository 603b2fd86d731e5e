using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Views;

/// <summary>Worst first: the lower the number, the sooner a supervisor is needed.</summary>
internal static class Urgency
{
    public static int Of(OperatorStatus status) =>
        status switch
        {
            OperatorStatus.Critical => 0,
            OperatorStatus.NoData => 2,
            OperatorStatus.Warning => 4,
            OperatorStatus.Normal => 10,
            _ => 12,
        };

    public static int Of(AlarmView alarm) =>
        alarm.EndedAt is null ? Of(AlarmWords.StatusOf(alarm)) + (alarm.AwaitsAcknowledgement ? 0 : 1)
        : alarm.AwaitsAcknowledgement ? 8
        : 10;

    /// <summary>Someone who was critical and then fell silent stays at the top.</summary>
    public static int Of(OperatorView view) =>
        view.Alarms.Count == 0 ? Of(view.Status) + 1 : Math.Min(Of(view.Status) + 1, view.Alarms.Min(Of));

    public static List<OperatorView> Sort(IEnumerable<OperatorView> views) =>
        [
            .. views
                .OrderBy(Of)
                .ThenByDescending(view => view.Kr ?? -1)
                .ThenBy(view => view.Name, StringComparer.InvariantCultureIgnoreCase),
        ];
}
