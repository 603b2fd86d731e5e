using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;
using OperatorMonitor.Core.Features.Import.Files;
using OperatorMonitor.Core.Features.People;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>The row of a grid that gives each column its day: whole dates, or the days of a month, such as "Sa 01".</summary>
internal sealed partial class GridHeading
{
    private const int FewestDayNumbers = 2;
    private const int ShortestMonth = 28;
    private const int LongestMonth = 31;

    /// <summary>From Monday. In the languages that share one of these, it is the same day.</summary>
    private static readonly string[] Weekdays = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];

    private readonly List<int> columns;

    /// <summary>Null where the cells are whole dates.</summary>
    private readonly List<DayCell>? dayCells;

    private GridHeading(LogRow row, List<int> columns, List<DayCell>? dayCells)
    {
        Row = row;
        this.columns = columns;
        this.dayCells = dayCells;
    }

    public LogRow Row { get; }

    public int FirstDayColumn => columns[0];

    public bool HasWholeDates => dayCells is null;

    public bool BeginsAfter(LocalDate day) => dayCells?[0].Day == day.PlusDays(1).Day;

    /// <summary>Null for any other row. The first column is left for the people.</summary>
    public static GridHeading? Of(LogRow row)
    {
        var candidates = Enumerable.Range(1, Math.Max(0, row.Cells.Length - 1)).ToList();
        var dated = candidates.FindAll(column => RosterDates.IsDate(row.Cells[column]));

        // A title may have a date or two in it, as in "From", a date, "to", a date.
        var areSideBySide = dated.Count > 1 && dated[1] == dated[0] + 1;
        var isOneDay = dated.Count == 1 && Spelling.ColumnOf(row, DutyList.PersonHeadings) != Spelling.NoColumn;
        if (areSideBySide || isOneDay)
        {
            return new GridHeading(row, dated, dayCells: null);
        }

        var numbered = candidates.FindAll(column => DayAndMonth().IsMatch(row.Cells[column]));
        var cells = numbered.ConvertAll(column => row.Cells[column]);
        var days = ReadDays(cells, dayPlace: 0) ?? ReadDays(cells, dayPlace: 1);
        return days is null ? null : new GridHeading(row, numbered, days);
    }

    /// <summary>Each column of a day, with that day.</summary>
    /// <param name="title">All that stands above the row, and before its first day.</param>
    /// <param name="lastDay">Of the heading above this one. Null for the first.</param>
    public List<(int Column, LocalDate Day)> Days(string title, RosterOptions options, LocalDate? lastDay)
    {
        if (dayCells is not null)
        {
            var first = FirstDay(title, options, lastDay);
            return
            [
                .. columns.Zip(dayCells.Index(), (column, cell) =>
                    (column, RequireDay(first.PlusDays(cell.Index), cell.Item))
                ),
            ];
        }

        var mistyped = Row
            .Cells.Skip(FirstDayColumn)
            .FirstOrDefault(cell => LikeADate().IsMatch(cell) && !RosterDates.IsDate(cell));
        if (mistyped is not null)
        {
            throw new InvalidInputException(
                "",
                $"Line {Row.Line}: '{Excerpt.Of(mistyped)}' is no date. Correct that heading."
            );
        }

        var dates = new RosterDates(options.DateOrder, Row.Cells);
        return columns.ConvertAll(column =>
            (column, dates.Read(Row.Cells[column], Row.Line)?.Date ?? throw NoSuchDay(Row.Cells[column]))
        );
    }

    /// <summary>Null unless one of each cell's numbers counts up day by day.</summary>
    private static List<DayCell>? ReadDays(List<string> cells, int dayPlace)
    {
        List<DayCell> days = [];
        foreach (var cell in cells)
        {
            var numbers = DayAndMonth()
                .Match(cell)
                .Groups["number"]
                .Captures.Select(found => int.Parse(found.ValueSpan, CultureInfo.InvariantCulture))
                .ToList();
            if (numbers.Count <= dayPlace || !FollowsOn(days.LastOrDefault(), numbers[dayPlace]))
            {
                return null;
            }

            days.Add(new DayCell(cell, numbers[dayPlace], numbers.Count == 2 ? numbers[1 - dayPlace] : null));
        }

        return days.Count >= FewestDayNumbers ? days : null;
    }

    private static bool FollowsOn(DayCell? previous, int day)
    {
        var startsNextMonth = day == 1 && previous?.Day >= ShortestMonth;
        return day is >= 1 and <= LongestMonth && (previous is null || day == previous.Day + 1 || startsNextMonth);
    }

    private LocalDate FirstDay(string title, RosterOptions options, LocalDate? lastDay)
    {
        var cells = dayCells!;
        var ownTitle = MonthTitle.Read(title);
        if (ownTitle is null && lastDay is { } before && BeginsAfter(before))
        {
            return before.PlusDays(1);
        }

        // The month that is given is the first heading's.
        YearMonth? given = options.Month is null ? null : MonthTitle.Read(options.Month) ?? throw AskForMonth();
        var titled = lastDay is null ? given ?? ownTitle : ownTitle ?? given;
        var month = MonthOfFirstCell(titled, MonthTitle.YearIn(title)) ?? throw AskForMonth();
        return cells[0].Day <= month.ToDateInterval().Length
            ? month.OnDayOfMonth(cells[0].Day)
            : throw NoSuchDay(cells[0].Text);
    }

    private YearMonth? MonthOfFirstCell(YearMonth? titled, int? year)
    {
        var cells = dayCells!;

        // "mar" is also a weekday, which the next cell would not repeat.
        var named = MonthTitle.MonthIn(cells[0].Text);
        var ownMonth = cells[0].Month ?? (MonthTitle.MonthIn(cells[1].Text) is null ? null : named);
        if (ownMonth is >= 1 and <= 12 && (titled?.Year ?? year) is { } knownYear)
        {
            var isDecemberBefore = ownMonth == 12 && titled?.Month == 1;
            return new YearMonth(isDecemberBefore ? knownYear - 1 : knownYear, ownMonth.Value);
        }

        // The title names the month that most columns are in, so a few days may lead up to it.
        var leadIn = cells.FindIndex(cell => cell.Day == 1);
        return leadIn > 0 && leadIn * 2 < cells.Count ? titled?.PlusMonths(-1) : titled;
    }

    private LocalDate RequireDay(LocalDate expected, DayCell cell)
    {
        var weekday =
            Array.FindIndex(Weekdays, start => cell.Text.StartsWith(start, StringComparison.OrdinalIgnoreCase)) + 1;
        var isOtherWeekday = weekday > 0 && weekday != (int)expected.DayOfWeek;
        return expected.Day == cell.Day && !isOtherWeekday ? expected : throw NoSuchDay(cell.Text);
    }

    private InvalidInputException AskForMonth() =>
        new(
            "month",
            $"Line {Row.Line} has days, and nothing above it names their month and year. Give it like 2027-03."
        );

    private InvalidInputException NoSuchDay(string cell) =>
        new(
            "month",
            $"Line {Row.Line}: '{Excerpt.Of(cell)}' is no day of that month. Check the heading and the title."
        );

    [GeneratedRegex(
        @"^(\p{L}{1,12}[.,]?[\s-]*){0,2}(?<number>[0-9]{1,2})([./-](?<number>[0-9]{1,2}))?\.?([\s-]*\(?\p{L}{1,12}\.?\)?){0,2}$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex DayAndMonth();

    [GeneratedRegex(@"[0-9]\w*[./-]\w+[./-]\w*[0-9]")]
    private static partial Regex LikeADate();

    /// <param name="Month">Null unless the cell has it in figures.</param>
    private sealed record DayCell(string Text, int Day, int? Month);
}
