using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Import.Files;
using OperatorMonitor.Core.Features.People;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>Reads a roster that has a row for each duty: its start and end, or its date and shift.</summary>
internal sealed class DutyList
{
    public static readonly string[] PersonHeadings = [.. StaffList.IdHeadings, .. StaffList.NameHeadings, "who"];
    public static readonly string[] DeskHeadings =
    [
        "desk",
        "deskid",
        "workstation",
        "position",
        "post",
        "location",
        "platz",
    ];

    private const int None = Spelling.NoColumn;

    private readonly LogRow heading;
    private readonly int person;
    private readonly int date;
    private readonly int endDate;
    private readonly int start;
    private readonly int end;
    private readonly int shift;
    private readonly int desk;
    private readonly int status;

    private DutyList(LogRow heading)
    {
        this.heading = heading;
        person = Spelling.ColumnOf(heading, PersonHeadings);
        date = Spelling.ColumnOf(heading, ["date", "startdate", "datum", "day"]);
        endDate = Spelling.ColumnOf(heading, ["enddate"]);
        start = Spelling.ColumnOf(heading, ["start", "starttime", "from", "begin", "shiftstart", "beginn", "von"]);
        end = Spelling.ColumnOf(heading, ["end", "endtime", "to", "until", "finish", "shiftend", "ende", "bis"]);
        shift = Spelling.ColumnOf(heading, ["shift", "duty", "code", "schicht", "dienst"]);
        desk = Spelling.ColumnOf(heading, DeskHeadings);
        status = Spelling.ColumnOf(heading, ["status"]);
    }

    private bool HasTimes => start != None && end != None;

    /// <summary>Null unless one of the first rows is such a list's heading.</summary>
    public static DutyList? Find(IEnumerable<LogRow> rows) =>
        rows.Take(LogFile.HeadRows)
            .Select(row => new DutyList(row))
            .FirstOrDefault(list => list.HasTimes || (list.date != None && list.shift != None));

    public void Read(List<LogRow> rows, RosterOptions options, ShiftCodes codes, RosterDraft draft)
    {
        if (person == None && options.Operator is null)
        {
            throw new InvalidInputException(
                "operator",
                "No column is headed operator or name. Add one, or say whose duties these are."
            );
        }

        NoteUnreadColumns(draft);
        var data = rows.FindAll(row => row.IsBelow(heading) && !row.Cells.SequenceEqual(heading.Cells));
        int[] dated = [date, endDate, start, end];
        var dates = new RosterDates(
            options.DateOrder,
            data.SelectMany(row => dated.Select(column => row.CellOrEmpty(column)))
        );
        foreach (var row in data)
        {
            var who = person == None ? options.Operator! : Spreadsheet.UnescapeFormula(row.Cell(person));
            if (row.Fault is not null)
            {
                draft.RejectUnreadable(row);
            }
            else if (row.IsWiderThan(heading))
            {
                draft.RejectTooWide(row, who);
            }
            else
            {
                ReadRow(row, who, dates, codes, draft);
            }
        }
    }

    private void NoteUnreadColumns(RosterDraft draft)
    {
        int[] read = [person, date, endDate, start, end, shift, desk, status];
        var unread = heading.Cells.Where((title, column) => title.Length > 0 && !read.Contains(column)).ToList();
        if (unread.Count > 0)
        {
            draft.Notes.Add(
                $"These columns are not read: {Words.Listing(unread.ConvertAll(title => Excerpt.Of(title)))}."
            );
        }
    }

    private void ReadRow(LogRow row, string who, RosterDates dates, ShiftCodes codes, RosterDraft draft)
    {
        var day = dates.Read(row.CellOrEmpty(date), row.Line)?.Date;
        var isDayOff = row.CellOrEmpty(shift).Length > 0 && codes.Read(row.Cell(shift)) is [];
        if (isDayOff || row.CellOrEmpty(status).StartsWith("cancel", StringComparison.OrdinalIgnoreCase))
        {
            draft.People.Add(who);
            return;
        }

        var goesByShift = shift != None && row.CellOrEmpty(start).Length == 0;
        if (goesByShift && day is not null)
        {
            draft.AddCell(row.Line, who, day.Value, row.Cell(shift), row.CellOrEmpty(desk), codes);
            return;
        }

        if (MomentOf(row, start, day, dates, draft) is not { } from)
        {
            var hasBadDate = date != None && day is null;
            draft.Reject(new DraftFault(row.Line, who, day, NoTime(row.CellOrEmpty(hasBadDate ? date : start))));
            return;
        }

        // An end without a date of its own is the next time that the clock shows it.
        var startDay = draft.DayOf(from);
        var endDay = dates.Read(row.CellOrEmpty(endDate), row.Line)?.Date;
        var to = MomentOf(row, end, endDay ?? startDay, dates, draft);
        if (to <= from && endDay is null)
        {
            to = MomentOf(row, end, startDay.PlusDays(1), dates, draft);
        }

        if (to is null)
        {
            draft.Reject(new DraftFault(row.Line, who, startDay, NoTime(row.CellOrEmpty(end))));
            return;
        }

        draft.Add(new DraftDuty(row.Line, who, from, to.Value, row.CellOrEmpty(desk)));
    }

    /// <param name="day">For a cell that has only a time of day.</param>
    private static DateTime? MomentOf(LogRow row, int column, LocalDate? day, RosterDates dates, RosterDraft draft)
    {
        var cell = row.CellOrEmpty(column);
        if (ShiftCodes.ParseTime(cell) is { } time)
        {
            return day is { } known ? draft.UtcOf(known.At(time)) : null;
        }

        var spelt = RosterDates.Parse(cell);
        if (spelt.Kind == LogTimeKind.DateOnly || dates.Read(cell, row.Line) is not { } written)
        {
            return null;
        }

        return spelt.Offset is { } offset
            ? DateTime.SpecifyKind(written.ToDateTimeUnspecified() - offset, DateTimeKind.Utc)
            : draft.UtcOf(written);
    }

    private static string NoTime(string cell) =>
        cell.Length == 0
            ? "A time is missing."
            : $"'{Excerpt.Of(cell)}' is no date and time. Write it like 2027-03-26 07:00.";
}
