using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Features.People;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>
/// Reads a roster that has a row for each person and a column for each day. Several months may stand one below the
/// other, each under its title.
/// </summary>
internal sealed class DutyGrid(RosterOptions options, ShiftCodes codes, RosterDraft draft)
{
    /// <summary>What has stood above the next heading so far.</summary>
    private readonly List<string> title = [];

    private GridHeading? heading;
    private List<(int Column, LocalDate Day)> days = [];
    private int personColumn;
    private int deskColumn;

    public static bool IsIn(IEnumerable<LogRow> rows) =>
        rows.Take(LogFile.HeadRows).Any(row => GridHeading.Of(row) is not null);

    public void Read(List<LogRow> rows)
    {
        draft.Days = [];
        foreach (var row in rows)
        {
            if (row.Fault is not null)
            {
                draft.RejectUnreadable(row);
            }
            else if (MayBeHeading(row) && GridHeading.Of(row) is { } next)
            {
                Begin(next);
            }
            else if (heading is null || IsTitle(row))
            {
                title.AddRange(row.Cells);
            }
            else
            {
                ReadPerson(row);
            }
        }
    }

    /// <summary>Shifts may be numbered, so a person's row can look like the days of a month.</summary>
    private bool MayBeHeading(LogRow row) =>
        heading is null
        || row.Cell(personColumn) == heading.Row.Cell(personColumn)
        || MonthTitle.Read(row.Cell(personColumn)) is not null;

    private static bool IsTitle(LogRow row) =>
        Array.FindAll(row.Cells, cell => cell.Length > 0) is [var only] && MonthTitle.Read(only) is not null;

    private void Begin(GridHeading next)
    {
        heading = next;
        title.AddRange(next.Row.Cells.Take(next.FirstDayColumn));
        days = next.Days(string.Join(' ', title), options);
        title.Clear();
        draft.Days!.UnionWith(days.Select(column => column.Day));
        FindColumns(next.Row);
    }

    private void FindColumns(LogRow row)
    {
        personColumn = Math.Max(0, Spelling.ColumnOf(row, DutyList.PersonHeadings));
        deskColumn = Spelling.ColumnOf(row, DutyList.DeskHeadings);
    }

    private void ReadPerson(LogRow row)
    {
        // A second line of the heading, with the weekdays.
        if (
            Spelling.ColumnOf(
                row with
                {
                    Cells = [.. row.Cells.Take(heading!.FirstDayColumn)],
                },
                DutyList.PersonHeadings
            ) != Spelling.NoColumn
        )
        {
            FindColumns(row);
            return;
        }

        var person = Spreadsheet.UnescapeFormula(row.Cell(personColumn));
        foreach (var (column, day) in days)
        {
            var cell = row.Cell(column).TrimStart('\'');

            // Weekdays and totals have no name either, and are nobody's duties.
            if (person.Length > 0 || (codes.Read(cell) is [_, ..] && !IsRowOfWeekdays(row)))
            {
                draft.AddCell(row.Line, person, day, cell, row.CellOrEmpty(deskColumn), codes);
            }
        }
    }

    /// <summary>Their initials may be those of shifts, but some of them will be no shift's.</summary>
    private bool IsRowOfWeekdays(LogRow row) => days.Exists(day => codes.Read(row.Cell(day.Column)) is null);
}
