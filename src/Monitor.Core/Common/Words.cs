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
            OperatorStatus.HoursOnly => "Hours only",
            _ => status.ToString(),
        };

    public static OperatorStatus StatusOf(AlarmKind kind, Severity severity)
    {
        if (kind == AlarmKind.NoData)
        {
            return OperatorStatus.NoData;
        }

        return severity == Severity.Critical ? OperatorStatus.Critical : OperatorStatus.Warning;
    }

    public static string Capitalise(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    /// <summary>Where a limit is crossed.</summary>
    /// <param name="kr">Null if no K_R crosses it.</param>
    public static string Crossing(double? kr)
    {
        if (kr is not { } value)
        {
            return "never";
        }

        var roundedDown = Math.Floor(value * 1000) / 1000;
        return Invariant($"above K_R {roundedDown:0.000}");
    }

    /// <summary>Where the first of a level's limits is reached.</summary>
    public static string Crossing(ModelAndPolicy judgedBy, Severity level)
    {
        var kr = judgedBy.KrAt(level);
        return kr == judgedBy.Policy.KrLimitOf(level) ? Invariant($"from K_R {kr:0.00#}") : Crossing(kr);
    }

    public static string Listing(IReadOnlyList<string> names, int most = 8)
    {
        var listed = string.Join(", ", names.Take(most));
        var leftOut = names.Count - most;
        return leftOut > 0 ? $"{listed} and {leftOut} more" : listed;
    }

    public static string Of(Shift shift)
    {
        if (shift.Name is null)
        {
            return "Between shifts";
        }

        return shift.Name.EndsWith("shift", StringComparison.OrdinalIgnoreCase) ? shift.Name : $"{shift.Name} shift";
    }

    public static string Of(ReadingSource? source) =>
        source switch
        {
            ReadingSource.CheckIn => "check-in",
            ReadingSource.Camera => "camera reading",
            _ => "reading",
        };
}
