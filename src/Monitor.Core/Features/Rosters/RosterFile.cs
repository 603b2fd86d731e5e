using NodaTime;
using OperatorMonitor.Core.Features.Import.Files;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>Tells a list, a grid and a calendar apart, and reads it.</summary>
internal static class RosterFile
{
    public static RosterDraft Read(
        SmallFile file,
        RosterOptions options,
        ShiftCodes codes,
        DateTimeZone siteZone,
        DateTime now
    )
    {
        var draft = new RosterDraft(options.ZoneOr(siteZone));
        if (file.TextWith(DutyCalendar.Mark, options.ForFile) is { } calendar)
        {
            DutyCalendar.Read(calendar, options, now, draft);
        }
        else
        {
            ReadTable(file, options, codes, draft);
        }

        if (draft.People.Count == 0 && draft.Faults.Count == 0)
        {
            throw new InvalidInputException("", "The file has no duties. Check that it is the roster.");
        }

        return draft;
    }

    private static void ReadTable(SmallFile file, RosterOptions options, ShiftCodes codes, RosterDraft draft)
    {
        var rows = file.Rows(
            options.ForFile,
            head => DutyList.Find(head) is not null || DutyGrid.IsIn(head),
            draft.Notes
        );
        if (DutyList.Find(rows) is { } list)
        {
            list.Read(rows, options, codes, draft);
        }
        else if (DutyGrid.IsIn(rows))
        {
            new DutyGrid(options, codes, draft).Read(rows);
        }
        else
        {
            throw new InvalidInputException(
                "",
                "No heading of a roster was found. Give the columns operator, start and end, or a column of names and one for each day."
            );
        }
    }
}
