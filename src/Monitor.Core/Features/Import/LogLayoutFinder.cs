using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Works out a <see cref="LogLayout"/> from the first rows of a log and the user's options.</summary>
internal sealed class LogLayoutFinder
{
    private readonly IReadOnlyList<LogRow> head;
    private readonly ImportOptions options;
    private readonly LogRow? heading;

    /// <summary>One for each column. All are empty in a log without a heading.</summary>
    private readonly string[] titles;

    private readonly List<LogRow> dataRows;

    public LogLayoutFinder(IReadOnlyList<LogRow> head, ImportOptions options)
    {
        this.head = head;
        this.options = options;
        heading = LogHeading.Find(head, options);
        titles = heading?.Cells ?? EmptyTitles(head);
        dataRows = [.. head.Where(row => row.IsBelow(heading) && row.Fault is null && !row.IsComment)];
    }

    private bool IsOperatorGiven => !string.IsNullOrWhiteSpace(options.Operator);

    public LogLayout Find()
    {
        var date = FindColumn("dateColumn", options.DateColumn, LogHeading.DateNames);
        var timeOrDate = FindColumn("timeColumn", options.TimeColumn, LogHeading.TimeNames) ?? date;
        if (timeOrDate is not { } time)
        {
            throw new InvalidInputException(
                "timeColumn",
                $"No heading names a time, as 'ts' or 'time' would. Say which column has it, by heading or number. {ListColumns()}"
            );
        }

        var operatorColumn = FindOperatorColumn();
        var krColumn = FindColumn("krColumn", options.KrColumn, LogHeading.KrNames);
        var krColumns = krColumn is { } only
            ? OneKrColumn(only, operatorColumn)
            : KrColumnForEachOperator(time, date, operatorColumn);
        var field = Array.IndexOf(titles, "_field");
        return new LogLayout(
            heading,
            time,
            Date: date == time ? null : date,
            operatorColumn,
            Field: field >= 0 ? field : null,
            ValidFor: LogHeading.FindByNames(titles, ["validfor"]),
            krColumns
        );
    }

    private static string[] EmptyTitles(IReadOnlyList<LogRow> head)
    {
        var width = head.Count == 0 ? 0 : head.Max(row => row.Cells.Length);
        return [.. Enumerable.Repeat("", width)];
    }

    /// <summary>The column that the user gave, or else the one with a usual name. Null if there is neither.</summary>
    /// <param name="option">The option that a refusal names.</param>
    private int? FindColumn(string option, string? given, string[] usualNames) =>
        string.IsNullOrWhiteSpace(given) ? FindUsualColumn(option, usualNames) : FindGivenColumn(option, given);

    private int? FindUsualColumn(string option, string[] usualNames)
    {
        if (LogHeading.FindByNames(titles, usualNames) is not { } column)
        {
            return null;
        }

        var name = LogHeading.Normalise(titles[column]);
        if (titles.Count(title => LogHeading.Normalise(title) == name) > 1)
        {
            throw new InvalidInputException(
                option,
                $"Several columns are called '{Excerpt.Of(titles[column])}'. Choose one by its number."
            );
        }

        return column;
    }

    private int FindGivenColumn(string option, string given)
    {
        if (LogHeading.FindByTitle(titles, given) is { } column)
        {
            return column;
        }

        if (int.TryParse(given, out var number) && number >= 1 && number <= titles.Length)
        {
            return number - 1;
        }

        throw new InvalidInputException(option, $"There is no column '{Excerpt.Of(given)}'. {ListColumns()}");
    }

    private int? FindOperatorColumn()
    {
        if (FindColumn("operatorColumn", options.OperatorColumn, LogHeading.OperatorNames) is not { } column)
        {
            return null;
        }

        var isGuessed = options.OperatorColumn is null;
        return isGuessed && IsRowCounter(column) ? null : column;
    }

    /// <summary>A column called "id" that only counts the rows is not the operator.</summary>
    private bool IsRowCounter(int column)
    {
        if (LogHeading.Normalise(titles[column]) != "id" || dataRows.Count < 2)
        {
            return false;
        }

        var ids = dataRows.ConvertAll(row => row.Cell(column));
        var areNumbers = ids.TrueForAll(id => long.TryParse(id, out _));
        return areNumbers && ids.Distinct().Count() == ids.Count;
    }

    private List<KrColumn> OneKrColumn(int column, int? operatorColumn)
    {
        if (operatorColumn is null && !IsOperatorGiven)
        {
            throw new InvalidInputException(
                "operator",
                $"No heading names the operator. Say whose readings these are, or choose the operator's column. {ListColumns()}"
            );
        }

        return [new KrColumn(column, Owner: null)];
    }

    /// <summary>
    /// Where no title names K_R or the operator, the titles of columns of numbers are operators' ids.
    /// </summary>
    private List<KrColumn> KrColumnForEachOperator(int time, int? date, int? operatorColumn)
    {
        var besideTime = Enumerable.Range(0, titles.Length).Where(column => column != time && column != date);
        var columns = besideTime.Where(column => CouldBeOperatorId(titles[column])).ToList();
        var hasColumnForEachOperator = operatorColumn is null && columns.Count > 0 && columns.TrueForAll(HoldsNumbers);
        if (!hasColumnForEachOperator)
        {
            throw new InvalidInputException(
                "krColumn",
                $"No heading names K_R, as 'kr' or 'value' would. Say which column has it, by heading or number. {ListColumns()}"
            );
        }

        // A lone column may be called anything, so --operator says whose it is.
        if (columns.Count == 1 && IsOperatorGiven)
        {
            return [new KrColumn(columns[0], Owner: null)];
        }

        return columns.ConvertAll(column => new KrColumn(column, Owner: titles[column]));
    }

    private static bool CouldBeOperatorId(string title) => title.Length > 0 && !LogHeading.IsRemarkName(title);

    /// <summary>Whether at least half of the cells that are filled in are numbers.</summary>
    private bool HoldsNumbers(int column)
    {
        var filled = dataRows.Select(row => row.Cell(column)).Where(cell => !LogValue.IsBlank(cell)).ToList();
        var numbers = filled.Count(cell => LogValue.Parse(cell, isPercent: false) is not null);
        return numbers * 2 >= filled.Count;
    }

    /// <summary>A sentence for a refusal, from which the user can choose a column.</summary>
    private string ListColumns()
    {
        if (heading is not null)
        {
            var allTitles = string.Join(", ", titles);
            return $"The columns are: {Excerpt.Of(allTitles, length: 200)}";
        }

        var firstRow = head.Count > 0 ? string.Join(" | ", head[0].Cells) : "";
        return $"The first row is: {Excerpt.Of(firstRow, length: 120)}";
    }
}
