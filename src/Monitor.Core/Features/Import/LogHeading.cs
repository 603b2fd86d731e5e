using System.Text.RegularExpressions;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>The titles that logs give their columns, and which row holds them.</summary>
internal static partial class LogHeading
{
    // The names are as Normalise gives them. In each list, the likeliest comes first.
    public static readonly string[] TimeNames =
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
    public static readonly string[] DateNames = ["date", "day", "datum", "fecha", "дата"];
    public static readonly string[] OperatorNames =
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
    public static readonly string[] KrNames =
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

    /// <summary>The first of these rows that is a heading, or null.</summary>
    public static LogRow? Find(IReadOnlyList<LogRow> head, ImportOptions options)
    {
        foreach (var row in head)
        {
            if (IsHeading(row.Cells, options))
            {
                return row;
            }
        }

        return null;
    }

    /// <summary>The column that has the earliest of these names, or null.</summary>
    public static int? FindByNames(string[] titles, string[] names)
    {
        var normalised = Array.ConvertAll(titles, Normalise);
        foreach (var name in names)
        {
            var column = Array.IndexOf(normalised, name);
            if (column >= 0)
            {
                return column;
            }
        }

        return null;
    }

    /// <summary>The column with the title that a user gave, in any case, or null.</summary>
    public static int? FindByTitle(string[] titles, string? given)
    {
        if (string.IsNullOrWhiteSpace(given))
        {
            return null;
        }

        var column = Array.FindIndex(titles, title => title.Equals(given.Trim(), StringComparison.OrdinalIgnoreCase));
        return column >= 0 ? column : null;
    }

    public static bool IsKrName(string title) => KrNames.Contains(Normalise(title));

    public static bool IsRemarkName(string title) => RemarkNames.Contains(Normalise(title));

    /// <summary>Without case, punctuation, and a unit or zone after the name: "K_R (%)" becomes "kr".</summary>
    public static string Normalise(string title)
    {
        var name = UnitOrZone().Replace(title, "");
        return string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }

    private static bool IsHeading(string[] cells, ImportOptions options)
    {
        if (cells.Length < 2 || StartsComment(cells[0]))
        {
            return false;
        }

        var timeColumn = FindByTitle(cells, options.TimeColumn)
            ?? FindByNames(cells, TimeNames)
            ?? FindByNames(cells, DateNames);

        // A line of a title block, such as "Date;17.03.2026", is no heading.
        return timeColumn is not null && !cells.Any(IsDateOrTime);
    }

    /// <summary>A heading may start with # too: as the title of the row numbers, or before a known name.</summary>
    private static bool StartsComment(string firstCell)
    {
        if (!firstCell.StartsWith('#') || firstCell == "#")
        {
            return false;
        }

        var name = Normalise(firstCell);
        var isKnownName = TimeNames.Contains(name) || OperatorNames.Contains(name) || KrNames.Contains(name);
        return !isKnownName;
    }

    private static bool IsDateOrTime(string cell) =>
        LogTime.Parse(cell).Kind is LogTimeKind.Local or LogTimeKind.DateOnly or LogTimeKind.TimeOfDay;

    [GeneratedRegex(@"[(\[].*|[ _-](utc|local|ms|percent)$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitOrZone();
}
