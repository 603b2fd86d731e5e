using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Which column of a log holds what. Columns count from 0.</summary>
/// <param name="Heading">Null for a log without one.</param>
/// <param name="Date">A column with the date, where <paramref name="Time"/> has only the time of day.</param>
/// <param name="Field">InfluxDB's column that says what each row measures.</param>
/// <param name="Values">The one column of K_R, or a column for each operator with their id.</param>
internal sealed partial record LogLayout(
    LogRow? Heading,
    int Time,
    int? Date,
    int? Operator,
    int? Field,
    int? ValidFor,
    IReadOnlyList<(int Column, string? Operator)> Values
)
{
    // The likeliest name comes first.
    private static readonly string[] TimeNames =
    [
        "ts",
        "timestamp",
        "datetime",
        "dateandtime",
        "time",
        "lastchanged",
        "lastupdated",
        "recordedat",
        "createdat",
        "zeitstempel",
        "zeitpunkt",
        "uhrzeit",
        "zeit",
        "heure",
        "hora",
        "tid",
        "час",
        "время",
    ];
    private static readonly string[] DateNames = ["date", "day", "datum", "fecha", "дата"];
    private static readonly string[] OperatorNames =
    [
        "operator",
        "operatorid",
        "operatorname",
        "entityid",
        "employee",
        "employeeid",
        "worker",
        "person",
        "user",
        "userid",
        "post",
        "name",
        "bediener",
        "mitarbeiter",
        "оператор",
        "id",
    ];
    private static readonly string[] KrNames =
    [
        "kr",
        "krvalue",
        "degradation",
        "degradationkr",
        "fatigue",
        "value",
        "state",
        "reading",
        "wert",
    ];
    private static readonly string[] RemarkNames =
    [
        "note",
        "notes",
        "remark",
        "remarks",
        "comment",
        "comments",
        "shift",
        "crew",
    ];

    /// <summary>Whether the time's heading says that it is in UTC.</summary>
    public bool IsUtc { get; } = Heading is { } row && UtcMark().IsMatch(row.Cells[Time]);

    public static LogRow? FindHeading(IReadOnlyList<LogRow> head, ImportOptions options) =>
        head.Cast<LogRow?>()
            .FirstOrDefault(row =>
                row!.Value.Cells is [var first, _, ..] cells
                && (
                    !first.StartsWith('#')
                    || first == "#"
                    || Find(cells[..1], [.. TimeNames, .. OperatorNames, .. KrNames]) is not null
                )
                && (Named(cells, options.TimeColumn) ?? Find(cells, TimeNames) ?? Find(cells, DateNames)) is not null
                // A line of a title block, such as "Date;17.03.2026", is no heading.
                && !cells.Any(cell =>
                    LogTime.Parse(cell).Kind is LogTimeKind.Local or LogTimeKind.DateOnly or LogTimeKind.TimeOfDay
                )
            );

    public static LogLayout Of(IReadOnlyList<LogRow> head, ImportOptions options)
    {
        var heading = FindHeading(head, options);
        var cells = heading?.Cells
            ?? new string[head.Select(row => row.Cells.Length).DefaultIfEmpty().Max()]
                .Select(_ => "")
                .ToArray();
        var data = head.Where(row => row.Line > (heading?.Line ?? -1) && row.Fault is null && !IsComment(row)).ToList();
        var listing = heading is null
            ? $"The first row is: {Excerpt.Of(string.Join(" | ", head.Count > 0 ? head[0].Cells : []), 120)}"
            : $"The columns are: {Excerpt.Of(string.Join(", ", cells), 200)}";
        int? Column(string option, string? given, string[] names) =>
            string.IsNullOrWhiteSpace(given)
                ? Find(cells, names) is { } found
                    ? Single(option, cells, found)
                    : null
                : Named(cells, given)
                    ?? (
                        int.TryParse(given, out var number) && number >= 1 && number <= cells.Length
                            ? number - 1
                            : throw new InvalidInputException(
                                option,
                                $"There is no column '{Excerpt.Of(given)}'. {listing}"
                            )
                    );

        var date = Column("dateColumn", options.DateColumn, DateNames);
        var time = Column("timeColumn", options.TimeColumn, TimeNames)
            ?? date
            ?? throw new InvalidInputException(
                "timeColumn",
                $"No heading names a time, as 'ts' or 'time' would. Say which column has it, by heading or number. {listing}"
            );
        var (who, kr) = (
            Column("operatorColumn", options.OperatorColumn, OperatorNames),
            Column("krColumn", options.KrColumn, KrNames)
        );

        // A column called "id" that only counts the rows is not the operator.
        if (
            options.OperatorColumn is null
            && who is { } id
            && Normal(cells[id]) == "id"
            && data.Count > 1
            && data.Select(row => Cell(row, id)).ToList() is var ids
            && ids.TrueForAll(cell => long.TryParse(cell, out _))
            && ids.Distinct().Count() == ids.Count
        )
        {
            who = null;
        }

        var others = Enumerable
            .Range(0, cells.Length)
            .Where(column =>
                column != time
                && column != date
                && cells[column].Length > 0
                && !RemarkNames.Contains(Normal(cells[column]))
            )
            .ToList();
        if (
            kr is null
            && (who is not null || others.Count == 0 || !others.TrueForAll(column => HoldsNumbers(data, column)))
        )
        {
            throw new InvalidInputException(
                "krColumn",
                $"No heading names K_R, as 'kr' or 'value' would. Say which column has it, by heading or number. {listing}"
            );
        }

        if (kr is not null && who is null && string.IsNullOrWhiteSpace(options.Operator))
        {
            throw new InvalidInputException(
                "operator",
                $"No heading names the operator. Say whose readings these are, or choose the operator's column. {listing}"
            );
        }

        // A lone column may be called anything, so --operator says whose it is.
        return new LogLayout(
            heading,
            time,
            date == time ? null : date,
            who,
            Array.IndexOf(cells, "_field") is >= 0 and var field ? field : null,
            Find(cells, ["validfor"]),
            kr is { } only
                ? [(only, null)]
                : others.ConvertAll(column =>
                    (column, others.Count == 1 && !string.IsNullOrWhiteSpace(options.Operator) ? null : cells[column])
                )
        );
    }

    public static string Cell(LogRow row, int column) => column < row.Cells.Length ? row.Cells[column] : "";

    /// <summary>InfluxDB's annotations, and remarks. No operator id starts with #.</summary>
    public static bool IsComment(LogRow row) =>
        row.Cells is [['#', ..] first, ..]
        && first is not ("#N/A" or "#REF!" or "#VALUE!" or "#NAME?")
        && !first.StartsWith("###", StringComparison.Ordinal);

    public static bool IsKrName(string text) => KrNames.Contains(Normal(text));

    public bool IsPercent(int column) =>
        Heading?.Cells[column] is { } title
        && (title.Contains('%') || title.Contains("percent", StringComparison.OrdinalIgnoreCase));

    public string Describe() =>
        $"Time from {Title(Date)}{(Date is null ? "" : " and ")}{Title(Time)}; "
        + (
            Values is [(var column, null)]
                ? $"K_R from {Title(column)}{(Operator is null ? "" : $"; operator from {Title(Operator)}")}."
                : $"one column for each of {Values.Count} operators."
        );

    private static bool HoldsNumbers(List<LogRow> data, int column) =>
        data.Select(row => Cell(row, column)).Where(cell => !LogValue.IsBlank(cell)).ToList() is var filled
        && filled.Count(cell => LogValue.Parse(cell, isPercent: false) is not null) * 2 >= filled.Count;

    private static int Single(string option, string[] cells, int found) =>
        cells.Count(cell => Normal(cell) == Normal(cells[found])) == 1
            ? found
            : throw new InvalidInputException(
                option,
                $"Several columns are called '{Excerpt.Of(cells[found])}'. Choose one by its number."
            );

    private static int? Named(string[] cells, string? name) =>
        !string.IsNullOrWhiteSpace(name)
        && Array.FindIndex(cells, cell => cell.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            is >= 0
                and var index
            ? index
            : null;

    private static int? Find(string[] cells, string[] names) =>
        Array.ConvertAll(cells, Normal) is var normal
            ? names.Select(name => (int?)Array.IndexOf(normal, name)).FirstOrDefault(index => index >= 0)
            : null;

    /// <summary>Without case, punctuation, and a unit or zone after the name: "K_R (%)" becomes "kr".</summary>
    public static string Normal(string heading) =>
        string.Concat(Suffix().Replace(heading, "").Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private string Title(int? column) =>
        column is not { } index ? ""
        : Heading?.Cells[index] is [_, ..] title ? $"'{Excerpt.Of(title)}'"
        : $"column {index + 1}";

    [GeneratedRegex(@"[(\[].*|[ _-](utc|local|ms|percent)$", RegexOptions.IgnoreCase)]
    private static partial Regex Suffix();

    [GeneratedRegex(@"(?<![a-z])utc(?!\s*[+-])", RegexOptions.IgnoreCase)]
    private static partial Regex UtcMark();
}
