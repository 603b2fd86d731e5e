using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>A column of K_R.</summary>
/// <param name="Owner">The operator's id, where the log has a column for each operator. Otherwise null.</param>
internal readonly record struct KrColumn(int Index, string? Owner);

/// <summary>Which column of a log holds what. Columns count from 0.</summary>
/// <param name="Heading">Null for a log without one.</param>
/// <param name="Date">A column with the date, where <paramref name="Time"/> has only the time of day.</param>
/// <param name="Field">InfluxDB's column that says what each row measures.</param>
/// <param name="KrColumns">The one column of K_R, or a column for each operator.</param>
internal sealed partial record LogLayout(
    LogRow? Heading,
    int Time,
    int? Date,
    int? Operator,
    int? Field,
    int? ValidFor,
    IReadOnlyList<KrColumn> KrColumns
)
{
    /// <summary>Whether the time's heading says that it is in UTC.</summary>
    public bool IsUtc { get; } = Heading is { } row && UtcMark().IsMatch(row.Cells[Time]);

    /// <summary>Works it out from the first rows of a log, or refuses and names the option that is needed.</summary>
    public static LogLayout Of(IReadOnlyList<LogRow> head, ImportOptions options) =>
        new LogLayoutFinder(head, options).Find();

    public bool IsPercent(int column)
    {
        if (Heading is not { } heading)
        {
            return false;
        }

        var title = heading.Cells[column];
        return title.Contains('%') || title.Contains("percent", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>False for a row in which InfluxDB gives some other measure.</summary>
    public bool MeasuresKr(LogRow row) => Field is not { } field || LogHeading.IsKrName(row.Cell(field));

    /// <summary>The row's time, with its date put before it if that has a column of its own.</summary>
    public string TimeText(LogRow row)
    {
        var time = row.Cell(Time);
        if (Date is not { } dateColumn || LogTime.Parse(time).Kind != LogTimeKind.TimeOfDay)
        {
            return time;
        }

        // A workbook gives a bare date as midnight, which must not stand before the time of day.
        var date = row.Cell(dateColumn)
            .Replace(" 00:00:00.000", "", StringComparison.Ordinal)
            .Replace(" 00:00:00", "", StringComparison.Ordinal);
        return $"{date} {time}";
    }

    public string Describe()
    {
        var time = Date is { } date ? $"{Title(date)} and {Title(Time)}" : Title(Time);
        if (KrColumns is not [{ Owner: null } kr])
        {
            return $"Time from {time}; one column for each of {KrColumns.Count} operators.";
        }

        return Operator is { } operatorColumn
            ? $"Time from {time}; K_R from {Title(kr.Index)}; operator from {Title(operatorColumn)}."
            : $"Time from {time}; K_R from {Title(kr.Index)}.";
    }

    private string Title(int column)
    {
        var title = Heading?.Cells[column];
        return string.IsNullOrEmpty(title) ? $"column {column + 1}" : $"'{Excerpt.Of(title)}'";
    }

    /// <summary>"UTC", but not an offset such as "UTC+1".</summary>
    [GeneratedRegex(@"(?<![a-z])utc(?!\s*[+-])", RegexOptions.IgnoreCase)]
    private static partial Regex UtcMark();
}
