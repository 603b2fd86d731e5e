using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>An operator as the API gives them, read back from its JSON.</summary>
internal sealed record ShownOperator(
    string Id,
    string Status,
    string Duty,
    DateTime DutySince,
    DateTime? GraceUntil,
    double? Kr,
    string? Source,
    List<ShownAlarm> Alarms
)
{
    public List<ShownSource> Sources { get; init; } = [];

    public string? Desk { get; init; }

    public List<string> Flags { get; init; } = [];

    public static Dictionary<string, ShownOperator> AllOn(Board board)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(board.Operators, ApiJson.Options);
        return JsonSerializer.Deserialize<List<ShownOperator>>(json, ApiJson.Options)!.ToDictionary(shown => shown.Id);
    }

    public ShownAlarm? Open(string kind) => Alarms.Find(alarm => alarm.Kind == kind);

    /// <summary>The alarm of this kind, if its condition has not ended.</summary>
    public ShownAlarm? Holding(string kind) => Open(kind) is { EndedAt: null } alarm ? alarm : null;
}

internal sealed record ShownSource(string Source, double Kr, DateTime Ts, DateTime ExpiresAt);

internal sealed record ShownAlarm(long Id, string Kind, Level Severity, string State, DateTime? EndedAt)
{
    public const string Performance = "performance";
    public const string NoData = "no-data";

    public static readonly string[] Kinds = [Performance, NoData];

    public DateTime BeganAt { get; init; }
}
