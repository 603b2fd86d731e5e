using System.Text.RegularExpressions;
using OperatorMonitor.Core.Features.Import.Files;

namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>What a heading, or a row of units below it, says that a column is in.</summary>
internal static partial class LogUnits
{
    /// <summary>Whether it has a unit that is known, and nothing that could be a time or a value.</summary>
    public static bool IsUnitRow(LogRow row)
    {
        // A dash stands for a number without a unit, as K_R is.
        var filled = row.Cells.Where(cell => cell.Length > 0).ToList();
        var hasOnlyDashes = filled.Count > 0 && filled.TrueForAll(cell => cell is "-" or "[-]");
        var hasNoValue = row.Cells.All(cell => IsUnit(cell) || !cell.Any(char.IsDigit));
        return hasOnlyDashes || (row.Cells.Any(IsUnit) && hasNoValue);
    }

    public static bool IsUnit(string text) => Unit().IsMatch(text);

    public static bool SaysPercent(string title) =>
        title.Contains('%', StringComparison.Ordinal) || title.Contains("percent", StringComparison.OrdinalIgnoreCase);

    public static bool SaysUtc(string title) => UtcMark().IsMatch(title);

    /// <summary>Null if it names none.</summary>
    public static TimeUnit? TimeUnitIn(string title) =>
        UnitOfTime().Match(title).Value.ToLowerInvariant() switch
        {
            "" => null,
            "min" or "minutes" => TimeUnit.Min,
            "ms" or "msec" or "milliseconds" => TimeUnit.Ms,
            "us" or "µs" or "μs" or "microseconds" => TimeUnit.Us,
            "ns" or "nanoseconds" => TimeUnit.Ns,
            _ => TimeUnit.S,
        };

    public static decimal MillisecondsIn(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Min => 60_000,
            TimeUnit.S => 1000,
            TimeUnit.Ms => 1,
            TimeUnit.Us => 0.001m,
            _ => 0.000_001m,
        };

    [GeneratedRegex(
        @"^[(\[]?(%|percent|[mµμun]?s|sec|seconds|min|h|utc|local|bpm|hz|°?[cf]|a\.u\.|0\s?(-|–|\.\.)\s?1(00)?|[ymdhs]{2,4}([-/.: t]+[ymdhs]{2,4})+)[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();

    [GeneratedRegex(
        @"(?<![\p{L}:])(minutes|min|(milli|micro|nano)?seconds|m?secs?|[mµμun]?s)(?![\p{L}:])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnitOfTime();

    /// <summary>"UTC", but not an offset such as "UTC+1".</summary>
    [GeneratedRegex(@"(?<![a-z])utc(?!\s*[+-])", RegexOptions.IgnoreCase)]
    private static partial Regex UtcMark();
}
