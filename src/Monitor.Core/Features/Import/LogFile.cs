using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using CsvHelper;
using CsvHelper.Configuration;
using ExcelDataReader;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <param name="Fault">Set if the row could not be split into cells.</param>
internal readonly record struct LogRow(long Line, string[] Cells, string? Fault = null);

/// <summary>A log as rows of text, whether it is CSV, TSV, a workbook or JSON Lines. Its content decides which, not its name.</summary>
internal sealed class LogFile : IDisposable
{
    public const long MaxBytes = 2L << 30;
    public const int HeadRows = 200;
    private const int LongestCell = 64 * 1024;
    private const long LargestSharedStrings = 100L << 20;
    private readonly FileStream file;
    private readonly Func<IEnumerable<LogRow>> rows;
    private readonly Func<IReadOnlyList<LogRow>, bool> hasHeading;
    private double? sheetShare;

    static LogFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <param name="hasHeading">Whether these first rows hold the heading that is sought. Default: that of a log.</param>
    public LogFile(string path, ImportOptions options, Func<IReadOnlyList<LogRow>, bool>? hasHeading = null)
    {
        this.hasHeading = hasHeading ?? (head => LogLayout.FindHeading(head, options) is not null);
        if (!File.Exists(path))
        {
            throw new InvalidInputException("", $"There is no file {path}.");
        }

        file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 64 * 1024);
        try
        {
            rows = Recognise(options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>What a person should know about how the file was read.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>How far the present pass has come, from 0 to 1.</summary>
    public double Share => sheetShare ?? file.Position / (double)Math.Max(1, file.Length);

    /// <summary>Each call starts a new pass. Empty rows are left out.</summary>
    public IEnumerable<LogRow> Rows() =>
        rows().Where(row => row.Fault is not null || Array.Exists(row.Cells, cell => cell.Length > 0));

    public void Dispose() => file.Dispose();

    private Func<IEnumerable<LogRow>> Recognise(ImportOptions options)
    {
        if (!file.CanSeek)
        {
            throw new InvalidInputException(
                "",
                "A log is read twice, so it cannot come from a pipe. Save it as a file."
            );
        }

        if (file.Length > MaxBytes)
        {
            throw new InvalidInputException("", "The file is larger than the limit of 2 GiB. Split it.");
        }

        var magic = new byte[4];
        file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        if (magic is [0x50, 0x4B, 3, 4] or [0xD0, 0xCF, 0x11, 0xE0])
        {
            var sheet = Guarded(() => ChooseSheet(options, isZip: magic[0] == 0x50));
            return () => Sheet(sheet);
        }

        if (magic is [0x1F, 0x8B, ..])
        {
            throw new InvalidInputException("", "The file is compressed. Unpack it first.");
        }

        var encoding = TextEncoding.Of(file, options.Encoding, Notes);
        var first = Lines(encoding).Select(line => line.Trim()).FirstOrDefault(line => !IsBlankOrRemark(line))
            ?? throw new InvalidInputException("", "The file is empty.");
        if (first[0] == '{')
        {
            return () => JsonLines(encoding);
        }

        if (first is "[" || first.StartsWith("[{", StringComparison.Ordinal))
        {
            throw new InvalidInputException(
                "",
                "This is one JSON array. Write it as JSON Lines, one object a line: jq -c '.[]' does that."
            );
        }

        // The right separator is the one that gives a heading, and otherwise the one that splits most rows. A comma may be a decimal one, so it loses a tie.
        var separator = first.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared]
            ? $"{declared}"
            : ((string[])["\t", ";", "|", ","]).MaxBy(candidate =>
                Separated(encoding, candidate).Take(HeadRows).ToList() is var head
                    ? (hasHeading(head), head.Count(row => row.Cells.Length > 1))
                    : default
            )!;
        return () => Separated(encoding, separator);
    }

    private static bool IsBlankOrRemark(string line) => line.AsSpan().Trim() is [] or ['#', ..] or ['/', '/', ..];

    private StreamReader Text(Encoding encoding)
    {
        file.Position = 0;
        return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: true, 64 * 1024, leaveOpen: true);
    }

    /// <summary>A line that is too long is cut short, so that it fails as a row and costs no memory.</summary>
    private IEnumerable<string> Lines(Encoding encoding)
    {
        using var text = Text(encoding);
        var line = new StringBuilder();
        for (var next = text.Read(); next >= 0; next = text.Read())
        {
            if (next == '\n' || (next == '\r' && text.Peek() != '\n'))
            {
                yield return line.ToString();
                line.Clear();
            }
            else if (line.Length < LongestCell)
            {
                line.Append((char)next);
            }
        }

        yield return line.ToString();
    }

    private IEnumerable<LogRow> Separated(Encoding encoding, string separator)
    {
        using var text = Text(encoding);
        using var csv = new CsvParser(
            text,
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = separator,
                BadDataFound = null,
                IgnoreBlankLines = false,
                TrimOptions = TrimOptions.Trim,
                MaxFieldSize = LongestCell,
            }
        );
        for (long line = 1; Read(line); line = csv.RawRow + 1)
        {
            var cells = csv.Record!;
            for (var index = 0; index < cells.Length; index++)
            {
                cells[index] = cells[index].Trim().Trim('\uFEFF', '\u200B', '\u001A', '\0');
            }

            // A quote that is never closed swallows the rows after it, which must not pass as one bad row.
            var runsOn = csv.RawRow > line && csv.RawRecord.Count('"') % 2 == 1;
            yield return runsOn
                ? new LogRow(
                    line,
                    [],
                    "A quote opens here and is never closed, so the rest of the file could not be read."
                )
                : new LogRow(line, cells);
        }

        bool Read(long line)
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
    }

    /// <summary>The keys of the first objects make the heading, as line 0.</summary>
    private IEnumerable<LogRow> JsonLines(Encoding encoding)
    {
        var keys = Lines(encoding)
            .Take(HeadRows)
            .SelectMany(line => Fields(line)?.Keys.ToList() ?? [])
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .ToArray();
        yield return new LogRow(0, keys);
        foreach (var (index, line) in Lines(encoding).Index().Where(entry => !IsBlankOrRemark(entry.Item)))
        {
            yield return Fields(line) is { } fields
            && fields.Keys.Intersect(keys, StringComparer.OrdinalIgnoreCase).Any()
                ? new LogRow(index + 1, Array.ConvertAll(keys, key => fields.GetValueOrDefault(key, "")))
                : new LogRow(index + 1, [], "This is not one JSON object with the keys of the first lines.");
        }

        static Dictionary<string, string>? Fields(string line)
        {
            try
            {
                using var json = JsonDocument.Parse(
                    line.Trim().TrimStart('\uFEFF').TrimEnd(','),
                    new() { MaxDepth = ReadingPayload.MaxDepth, AllowTrailingCommas = true }
                );
                return json
                    .RootElement.EnumerateObject()
                    .ToDictionary(
                        field => field.Name,
                        field => field.Value.ToString().Trim(),
                        StringComparer.OrdinalIgnoreCase
                    );
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
            {
                return null;
            }
        }
    }

    private int ChooseSheet(ImportOptions options, bool isZip)
    {
        if (isZip)
        {
            // The reader holds a workbook's texts in memory.
            using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            if (
                zip.Entries.Any(entry =>
                    entry.Name.StartsWith("sharedStrings", StringComparison.OrdinalIgnoreCase)
                    && entry.Length > LargestSharedStrings
                )
            )
            {
                throw new InvalidInputException("", "The workbook holds more than 100 MiB of text. Save it as CSV.");
            }
        }

        List<(string Name, bool IsLog)> sheets = [];
        using (var book = OpenBook())
        {
            do
            {
                sheets.Add((book.Name, hasHeading([.. Cells(book).Take(HeadRows)])));
            } while (book.NextResult());
        }

        var chosen = sheets
            .Index()
            .Where(sheet =>
                options.Sheet is null
                    ? sheet.Item.IsLog || sheets.Count == 1
                    : sheet.Item.Name.Equals(options.Sheet.Trim(), StringComparison.OrdinalIgnoreCase)
            )
            .ToList();
        if (chosen is not [var only])
        {
            throw new InvalidInputException(
                "sheet",
                $"Choose one sheet: {string.Join(", ", sheets.Select(sheet => $"'{Excerpt.Of(sheet.Name)}'"))}."
            );
        }

        if (sheets.Count > 1)
        {
            Notes.Add($"Read the sheet '{only.Item.Name}'.");
        }

        return only.Index;
    }

    private IExcelDataReader OpenBook()
    {
        file.Position = 0;
        return ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
    }

    private IEnumerable<LogRow> Sheet(int index)
    {
        using var book = Guarded(OpenBook);
        for (var skipped = 0; skipped < index; skipped++)
        {
            book.NextResult();
        }

        foreach (var row in Cells(book))
        {
            sheetShare = row.Line / (double)Math.Max(1, book.RowCount);
            yield return row;
        }
    }

    private static IEnumerable<LogRow> Cells(IExcelDataReader book)
    {
        for (var line = 1; Guarded(book.Read); line++)
        {
            yield return new LogRow(
                line,
                [
                    .. Enumerable
                        .Range(0, book.FieldCount)
                        .Select(column =>
                            book.GetValue(column) switch
                            {
                                // Excel keeps a time of day as a date at the very start of its calendar.
                                DateTime { Year: <= 1904 } time => Invariant($"{time:HH:mm:ss.fff}"),
                                DateTime time => Invariant($"{time:yyyy-MM-dd HH:mm:ss.fff}"),
                                TimeSpan time => Invariant($"{time:hh\\:mm\\:ss\\.fff}"),

                                // A cell shown as 12% holds 0.12, and must not be divided again under a heading that says %.
                                double share
                                    when book.GetNumberFormatString(column)?.EndsWith('%') == true
                                        && Math.Abs(share) < 1e9 => Invariant($"{(decimal)share * 100}%"),
                                var value => Invariant($"{value}").Trim(),
                            }
                        ),
                ]
            );
        }
    }

    /// <summary>A damaged workbook can fail in any way inside its reader.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InvalidInputException or OutOfMemoryException))
        {
            throw new InvalidInputException(
                "",
                $"The workbook cannot be read ({Excerpt.Of(error.Message, 80)}). Save it as .xlsx without a password, or as CSV."
            );
        }
    }
}
