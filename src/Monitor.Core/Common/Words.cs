using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Common;

/// <summary>The plain words for states and events, so that every screen and message uses the same ones.</summary>
internal static class Words
{
    public static string Of(OperatorStatus status) =>
        status switch
        {
            OperatorStatus.NoData => "No data",
            OperatorStatus.OffDuty => "Off duty",
            _ => status.ToString(),
        };

    public static OperatorStatus StatusOf(AlarmKind kind, Severity severity) =>
        kind == AlarmKind.NoData ? OperatorStatus.NoData
        : severity == Severity.Critical ? OperatorStatus.Critical
        : OperatorStatus.Warning;

    public static string Capital(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    public static string Crossing(double? kr) =>
        kr is { } value ? Invariant($"above K_R {Math.Floor(value * 1000) / 1000:0.000}") : "never";

    public static string Listing(IReadOnlyList<string> names, int most = 8) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most} more" : "");

    public static string Of(Shift shift) =>
        shift.Name is null ? "Between shifts"
        : shift.Name.EndsWith("shift", StringComparison.OrdinalIgnoreCase) ? shift.Name
        : $"{shift.Name} shift";

    public static string Of(ReadingSource? source) => source == ReadingSource.CheckIn ? "check-in" : "reading";

    public static string Of(EndReason? reason) =>
        reason switch
        {
            EndReason.Recovered => "back within limits",
            EndReason.DataResumed => "readings resumed",
            EndReason.Break => "went on a break",
            EndReason.LogEnded => "the log ends",
            _ => "went off duty",
        };
}
