using System.Globalization;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>K_R as logs write it.</summary>
internal static class LogValue
{
    /// <summary>Home Assistant's words for "no reading".</summary>
    public static bool IsGap(string cell) =>
        cell.Equals("unavailable", StringComparison.OrdinalIgnoreCase)
        || cell.Equals("unknown", StringComparison.OrdinalIgnoreCase);

    /// <summary>How a table with a column for each operator shows that one of them had no reading.</summary>
    public static bool IsBlank(string cell) =>
        IsGap(cell)
        || cell.ToLowerInvariant()
            is ""
                or "-"
                or "–"
                or "null"
                or "nan"
                or "na"
                or "n/a"
                or "#n/a"
                or "none"
                or "undefined";

    /// <summary>Null if it is no number. It is not yet checked to lie between 0 and 1.</summary>
    public static double? Parse(string cell, bool isPercent)
    {
        var text = cell.StartsWith("=\"", StringComparison.Ordinal) ? cell[1..].Trim('"') : cell.TrimStart('\'');
        text = (text.EndsWith('%') ? text[..^1].TrimEnd() : text).Replace('−', '-');
        if (!ReadingPayload.TryParseNumber(text, out var number))
        {
            return null;
        }

        // In decimal, so that 41 % is exactly the 0.41 of a clean file.
        return (isPercent || cell.EndsWith('%')) && Math.Abs(number) < 1e9
            ? double.Parse(Invariant($"{(decimal)number / 100}"), CultureInfo.InvariantCulture)
            : number + 0.0;
    }
}
