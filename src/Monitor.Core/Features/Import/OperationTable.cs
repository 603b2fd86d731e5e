using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Reads an activity model's operations from a table: a file, or cells pasted from a spreadsheet.</summary>
internal static partial class OperationTable
{
    private const int Id = 0,
        Name = 1,
        Options = 6;

    /// <summary>The headings of each column, in the editor's order.</summary>
    private static readonly string[][] Headings =
    [
        ["id", "no", "nr", "number", "operationid"],
        ["name", "operation", "description", "step", "task"],
        ["tmin", "min", "minimum", "least", "mintime"],
        ["tmean", "mean", "fresh", "average", "meantime"],
        ["tallowed", "allowed", "admissible", "limit", "allowedtime"],
        ["tmax", "max", "maximum", "degraded", "maxtime"],
        ["options", "n", "choices", "decisions"],
    ];

    public static bool HasHeading(IReadOnlyList<LogRow> head) => head.Any(IsHeading);

    /// <summary>A cell that is no number is left as NaN, for the editor to mark at its field.</summary>
    public static List<Operation> Read(LogFile file)
    {
        var rows = file.Rows().Take(ActivityModel.MaxOperations + LogFile.HeadRows).ToList();
        if (rows.Find(row => row.Fault is not null) is { Fault: { } fault, Line: var line })
        {
            throw new InvalidInputException("", $"Line {line}: {fault}");
        }

        var heading = rows.Cast<LogRow?>().FirstOrDefault(row => IsHeading(row!.Value));
        var data = rows.FindAll(row =>
            row.Line > (heading?.Line ?? -1) && !IsHeading(row) && !LogLayout.IsComment(row) && !IsDecoration(row)
        );

        // A spreadsheet's sum would otherwise be one more operation, as long as all the others together.
        if (data is [_, _, .., var last] && Total().IsMatch(Array.Find(last.Cells, cell => cell.Length > 0) ?? ""))
        {
            data.RemoveAt(data.Count - 1);
        }

        if (data.Count is 0 or > ActivityModel.MaxOperations)
        {
            throw new InvalidInputException(
                "",
                data.Count == 0
                    ? "The table has no operations."
                    : $"The table has more than the limit of {ActivityModel.MaxOperations} operations. Merge some, or split the model."
            );
        }

        var columns = heading is { } titles ? Columns(titles) : Unheaded(data);
        if (
            Enumerable.Range(2, 5).Where(field => columns[field] < 0).Select(field => Headings[field][0]).ToList()
            is [_, ..] missing
        )
        {
            throw new InvalidInputException("", $"The table has no column for {string.Join(", ", missing)}. Add it.");
        }

        if (
            heading is { Cells.Length: var width }
            && data.Find(row => row.Cells.Skip(width).Any(cell => cell.Length > 0)) is { Line: > 0 } wide
        )
        {
            throw new InvalidInputException(
                "",
                $"Line {wide.Line} has more cells than the heading. Put quotes round a value that holds the separator."
            );
        }

        return
        [
            .. data.Select(
                (row, index) =>
                {
                    string Cell(int field) =>
                        columns[field] < 0 ? "" : Blanks().Replace(LogLayout.Cell(row, columns[field]), " ");
                    double Seconds(int field) =>
                        Number(
                            Cell(field),
                            row.Line,
                            heading is { } known && InMinutes().IsMatch(known.Cells[columns[field]])
                        );
                    var id = Cell(Id) is [_, ..] given ? given : Invariant($"{index + 1}");
                    var options = Number(Cell(Options), row.Line, inMinutes: false);
                    return new Operation(
                        id,
                        Cell(Name) is [_, ..] name ? name : id,
                        new Times(Seconds(2), Seconds(3), Seconds(4), Seconds(5)),
                        double.IsInteger(options) && options < 1e9 ? (int)options : 0
                    );
                }
            ),
        ];
    }

    private static bool IsHeading(LogRow row) => Columns(row).Skip(2).Count(column => column >= 0) >= 3;

    /// <summary>A rule, a code fence, or a row that says the times are in seconds.</summary>
    private static bool IsDecoration(LogRow row) => Array.TrueForAll(row.Cells, cell => Decoration().IsMatch(cell));

    private static int[] Columns(LogRow row)
    {
        var titles = Array.ConvertAll(row.Cells, cell => cell == "#" ? "no" : LogLayout.Normal(cell));
        return Array.ConvertAll(Headings, names =>
            names.Select(name => Array.IndexOf(titles, name)).FirstOrDefault(index => index >= 0, -1)
        );
    }

    private static int[] Unheaded(List<LogRow> data) =>
        data.Max(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1) switch
        {
            7 => [0, 1, 2, 3, 4, 5, 6],
            6 => [-1, 0, 1, 2, 3, 4, 5],
            _ => throw new InvalidInputException(
                "",
                "Give the columns id, name, tMin, tMean, tAllowed, tMax and options, under those headings or in that order."
            ),
        };

    private static double Number(string cell, long line, bool inMinutes)
    {
        if (
            Quantity().Match(cell) is not { Success: true, Groups: var parts }
            || !ReadingPayload.TryParseNumber(parts["number"].Value, out var number)
        )
        {
            return double.NaN;
        }

        if (LikeThousands().IsMatch(parts["number"].Value))
        {
            throw new InvalidInputException(
                "",
                $"Line {line}: '{cell}' may have a decimal comma or a thousands separator. Write it without the one, or with a point."
            );
        }

        return parts["minutes"].Success || (inMinutes && !parts["seconds"].Success)
            ? Math.Round(number * 60, 9)
            : number;
    }

    [GeneratedRegex(
        @"^'?(?<number>[-+0-9.,e]+) ?((?<seconds>s|sec|seconds)|(?<minutes>min|minutes))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Quantity();

    [GeneratedRegex("^[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex LikeThousands();

    [GeneratedRegex(@"[(\[]\s*min", RegexOptions.IgnoreCase)]
    private static partial Regex InMinutes();

    [GeneratedRegex(@"^(totals?|sum):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(@"^([-–:]*|```\w*|[(\[]?(s|sec|seconds)[)\]]?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Decoration();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Blanks();
}
