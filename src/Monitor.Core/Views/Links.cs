using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Views;

internal static class Links
{
    /// <summary>The id goes in the query: one such as ".." cannot stand in a path.</summary>
    public static string Operator(string id) => $"operator?id={Uri.EscapeDataString(id)}";

    public static string Replay(string operatorId, DateTime at) =>
        $"replay?at={UrlTime.Of(at)}&operator={Uri.EscapeDataString(operatorId)}";

    public static string Replay(AlarmView alarm) => Replay(alarm.Operator, alarm.BeganAt);
}
