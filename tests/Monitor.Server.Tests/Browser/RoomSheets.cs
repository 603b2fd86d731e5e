using ClosedXML.Excel;
using Microsoft.Playwright;

namespace OperatorMonitor.Server.Tests.Browser;

/// <summary>The spreadsheets of a made-up room: four crews of five, at the desks 1 to 5.</summary>
internal static class RoomSheets
{
    private const int CrewSize = 5;

    private static readonly string[] Names =
    [
        .. "Anna Berg,Ben Okafor,Cleo Marsh,Dev Patel,Eva Lindqvist".Split(','),
        .. "Finn Doyle,Gita Rao,Hugo Martín,Ines Costa,Jon Halvorsen".Split(','),
        .. "Kim Nakamura,Lena Vogel,Milo Janssen,Nour Haddad,Olga Petrova".Split(','),
        .. "Pia Romano,Quinn Walsh,Rui Tavares,Sara Yilmaz,Tom Achterberg".Split(','),
    ];

    /// <summary>Each crew's cells for the two days. AL is a code of the site's own.</summary>
    private static readonly string[][] Cells =
    [
        ["D", "D"],
        ["N", "N"],
        ["-", "-"],
        ["", "AL"],
    ];

    /// <summary>Each id is the first name in lower case.</summary>
    public static FilePayload Staff()
    {
        var rows = Names.Select(
            (name, index) => new XLCellValue[] { IdOf(name), name, $"Crew {(char)('A' + (index / CrewSize))}" }
        );
        return Workbook(
            "staff.xlsx",
            [
                ["Badge", "Name", "Team"],
                .. rows,
            ]
        );
    }

    /// <summary>It spells Gita's name wrongly, and gives Eva leave on the second day.</summary>
    public static FilePayload Roster(DateTime firstDay)
    {
        List<XLCellValue[]> rows =
        [
            ["Control room"],
            ["Name", firstDay, firstDay.AddDays(1)],
        ];
        foreach (var (index, name) in Names.Index())
        {
            var desk = $"Desk {(index % CrewSize) + 1}";
            var cells = Cells[index / CrewSize].Select(cell => cell is "D" or "N" ? $"{cell}@{desk}" : cell).ToList();
            rows.Add([name.Replace("Gita", "Geeta"), cells[0], IdOf(name) == "eva" ? "AL" : cells[1]]);
        }

        return Workbook("roster.xlsx", rows);
    }

    private static string IdOf(string name) => name.Split(' ')[0].ToLowerInvariant();

    private static FilePayload Workbook(string name, List<XLCellValue[]> rows)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet();
        foreach (var (row, cells) in rows.Index())
        {
            foreach (var (column, cell) in cells.Index())
            {
                sheet.Cell(row + 1, column + 1).Value = cell;
            }
        }

        using var content = new MemoryStream();
        book.SaveAs(content);
        return new FilePayload
        {
            Name = name,
            MimeType = "application/octet-stream",
            Buffer = content.ToArray(),
        };
    }
}
