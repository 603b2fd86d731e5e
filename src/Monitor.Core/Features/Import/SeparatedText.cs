using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Reads CSV, TSV and their like as rows.</summary>
internal static class SeparatedText
{
    /// <summary>The earlier one wins a tie. The comma is last, because it may be a decimal comma.</summary>
    private static readonly string[] Separators = ["\t", ";", "|", ","];

    /// <summary>Byte-order mark, zero-width space, the end-of-file mark of DOS, and NUL.</summary>
    private static readonly char[] InvisibleCharacters = ['\uFEFF', '\u200B', '\u001A', '\0'];

    /// <summary>The separator that a first line such as <c>sep=;</c> names. Null for any other line.</summary>
    public static string? DeclaredSeparator(string firstLine) =>
        firstLine.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator] ? separator.ToString() : null;

    /// <summary>The separator that gives a heading, and otherwise the one that splits most rows.</summary>
    public static string GuessSeparator(LogText text, Func<IReadOnlyList<LogRow>, bool> hasHeading)
    {
        (bool GivesHeading, int SplitRows) Score(string separator)
        {
            var head = Rows(text, separator).Take(LogFile.HeadRows).ToList();
            return (hasHeading(head), head.Count(row => row.Cells.Length > 1));
        }

        return Separators.MaxBy(Score)!;
    }

    public static IEnumerable<LogRow> Rows(LogText text, string separator)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            MaxFieldSize = LogText.MaxLength,
        };
        using var reader = text.OpenReader();
        using var csv = new CsvParser(reader, configuration);
        long line = 1;
        while (TryReadRecord(csv, line))
        {
            yield return CurrentRow(csv, line);

            // A record with a quoted cell can span several lines.
            line = csv.RawRow + 1;
        }
    }

    private static bool TryReadRecord(CsvParser csv, long line)
    {
        try
        {
            return csv.Read();
        }
        catch (CsvHelperException)
        {
            throw new InvalidInputException(
                "",
                $"Line {line} has a cell of more than 64 KiB. Look there for a quote that is never closed."
            );
        }
    }

    private static LogRow CurrentRow(CsvParser csv, long line)
    {
        var cells = csv.Record!;
        for (var index = 0; index < cells.Length; index++)
        {
            cells[index] = cells[index].Trim().Trim(InvisibleCharacters);
        }

        // A quote that is never closed swallows the rows after it, which must not pass as one bad row.
        var spansLines = csv.RawRow > line;
        if (spansLines && csv.RawRecord.Count('"') % 2 == 1)
        {
            return LogRow.Unreadable(
                line,
                "A quote opens here and is never closed, so the rest of the file could not be read."
            );
        }

        return new LogRow(line, cells);
    }
}
