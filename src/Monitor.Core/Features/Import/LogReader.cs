using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>
/// One reading of a log, a gap (no <paramref name="Sample"/>), or a bad row (a <paramref name="Fault"/>).
/// </summary>
internal readonly record struct LogEntry(long Line, OperatorId Operator, Sample? Sample, string? Fault = null);

/// <summary>Reads a log's rows as readings. Each call of <see cref="Entries"/> is one streaming pass.</summary>
internal sealed class LogReader : IDisposable
{
    private const int MaxCachedIds = 2 * SiteLimits.MaxOperators;

    private readonly string path;
    private readonly ImportOptions options;
    private readonly DateTime now;
    private readonly LogFile file;
    private readonly DateTimeZone? zone;
    private readonly OperatorId? onlyOperator;
    private readonly Dictionary<string, (OperatorId Id, string? Fault)> parsedIds = [];

    /// <summary>Kept from one pass to the next, since finding it takes a pass of its own.</summary>
    private DateOrder? foundDateOrder;

    private long numberCount;
    private long percentLikeCount;

    public LogReader(string path, ImportOptions options, DateTime now)
    {
        this.path = path;
        this.options = options;
        this.now = now;
        zone = FindZone(options.Timezone);
        onlyOperator = string.IsNullOrWhiteSpace(options.Operator) ? null : OperatorId.Parse(options.Operator);
        if (options.ValidFor is < 1 or > Policy.MaxSeconds)
        {
            throw new InvalidInputException("validFor", $"Give 1 to {Policy.MaxSeconds} seconds.");
        }

        file = new LogFile(path, options);
    }

    public List<string> Notes => file.Notes;

    public double Share => file.Share;

    /// <summary>Whether most of the numbers in the last pass were above 1 and would fit as per cent.</summary>
    public bool LooksLikePercent => percentLikeCount * 2 > numberCount;

    /// <summary>The heading, or else the first row that has several cells.</summary>
    public IReadOnlyList<string> Columns()
    {
        var head = file.Head();
        if (LogHeading.Find(head, options) is { } heading)
        {
            return heading.Cells;
        }

        return head.Select(row => row.Cells).FirstOrDefault(cells => cells.Length > 1) ?? [];
    }

    public LogLayout Layout() => LogLayout.Of(file.Head(), options);

    public IEnumerable<LogEntry> Entries()
    {
        var firstLayout = Layout();
        var clock = new LogClock(
            firstLayout.IsUtc ? DateTimeZone.Utc : zone,
            options.DateOrder ?? foundDateOrder,
            options.RepeatedHour,
            FindAndKeepDateOrder,
            now
        );
        numberCount = 0;
        percentLikeCount = 0;
        foreach (var (row, layout) in DataRows(file, firstLayout))
        {
            if (FaultOfWholeRow(row, layout) is { } fault)
            {
                yield return new LogEntry(row.Line, Operator: default, Sample: null, fault);
                continue;
            }

            foreach (var column in layout.KrColumns)
            {
                if (ReadEntry(row, layout, column, clock) is { } entry)
                {
                    yield return entry;
                }
            }
        }
    }

    public void Dispose() => file.Dispose();

    private static DateTimeZone? FindZone(string? name)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            return null;
        }

        return Schedule.FindZone(name) ?? throw new InvalidInputException("timezone", Schedule.NoSuchZone(name));
    }

    /// <summary>
    /// Each row comes with its layout, because files that were joined, and InfluxDB's tables, repeat their heading,
    /// perhaps with the columns in another order.
    /// </summary>
    private IEnumerable<(LogRow Row, LogLayout Layout)> DataRows(LogFile source, LogLayout firstLayout)
    {
        var layout = firstLayout;
        var timeTitle = firstLayout.Heading?.Cells[firstLayout.Time];
        foreach (var row in source.Rows())
        {
            if (!row.IsBelow(layout.Heading) || row.IsComment)
            {
                continue;
            }

            if (IsRepeatedHeading(row, layout, timeTitle))
            {
                layout = LogLayout.Of([row], options);
            }
            else if (layout.MeasuresKr(row))
            {
                yield return (row, layout);
            }
        }
    }

    private static bool IsRepeatedHeading(LogRow row, LogLayout layout, string? timeTitle)
    {
        if (timeTitle is null)
        {
            return false;
        }

        var timeStartsWithDigit = row.Cell(layout.Time) is [>= '0' and <= '9', ..];
        return !timeStartsWithDigit && row.Cells.Contains(timeTitle);
    }

    private static string? FaultOfWholeRow(LogRow row, LogLayout layout)
    {
        if (row.Fault is not null)
        {
            return row.Fault;
        }

        // An unquoted decimal comma adds a cell, and would turn 0,63 into 0.
        if (layout.Heading is { } heading && row.IsWiderThan(heading))
        {
            return "The row has more cells than the heading. Put quotes round a value that holds the separator.";
        }

        return null;
    }

    /// <summary>Null if the cell belongs to an operator who was not asked for.</summary>
    private LogEntry? ReadEntry(LogRow row, LogLayout layout, KrColumn column, LogClock clock)
    {
        var (id, idFault) = OperatorOf(row, layout, column);
        var isSomeoneElse = onlyOperator is { } wanted && idFault is null && id != wanted;
        if (isSomeoneElse)
        {
            return null;
        }

        var cell = row.Cell(column.Index);
        var isGap = column.Owner is null ? LogValue.IsGap(cell) : LogValue.IsBlank(cell);
        if (isGap)
        {
            return new LogEntry(row.Line, id, Sample: null);
        }

        if (idFault is not null)
        {
            return Rejected(idFault);
        }

        var timeFault = clock.ToUtc(layout.TimeText(row), row.Line, id.Key, out var ts);
        if (timeFault is not null)
        {
            return Rejected(timeFault);
        }

        var isPercent = options.Percent == true || layout.IsPercent(column.Index);
        if (LogValue.Parse(cell, isPercent) is not { } kr)
        {
            return Rejected(cell.Length == 0 ? "K_R is missing." : $"K_R '{Excerpt.Of(cell)}' is not a number.");
        }

        CountNumber(kr);
        if (kr is < 0 or > 1)
        {
            return Rejected($"K_R {Excerpt.Of(cell)} is outside 0 to 1.");
        }

        var validFor = layout.ValidFor is { } validForColumn ? row.Cell(validForColumn) : "";
        if (validFor.Length == 0)
        {
            return new LogEntry(row.Line, id, new Sample(kr, ts, options.ValidFor));
        }

        var validForFault = ReadingPayload.ReadValidFor(validFor, out var seconds);
        if (validForFault is not null)
        {
            return Rejected(validForFault);
        }

        return new LogEntry(row.Line, id, new Sample(kr, ts, seconds));

        LogEntry Rejected(string cause)
        {
            var fault = column.Owner is null ? cause : $"{Excerpt.Of(column.Owner)}: {cause}";
            return new LogEntry(row.Line, id, Sample: null, fault);
        }
    }

    private void CountNumber(double number)
    {
        numberCount++;
        if (number is > 1 and <= 100)
        {
            percentLikeCount++;
        }
    }

    private (OperatorId Id, string? Fault) OperatorOf(LogRow row, LogLayout layout, KrColumn column)
    {
        if (column.Owner is not null)
        {
            return ParseId(column.Owner);
        }

        if (layout.Operator is { } operatorColumn)
        {
            return ParseId(row.Cell(operatorColumn));
        }

        // A layout that names no operator is accepted only where the options name one.
        return (onlyOperator!.Value, null);
    }

    private (OperatorId Id, string? Fault) ParseId(string text)
    {
        if (parsedIds.TryGetValue(text, out var parsed))
        {
            return parsed;
        }

        if (parsedIds.Count > MaxCachedIds)
        {
            parsedIds.Clear();
        }

        parsed = OperatorId.TryParse(Spreadsheet.UnescapeFormula(text), out var id, out var fault)
            ? (id, null)
            : (default, fault);
        parsedIds[text] = parsed;
        return parsed;
    }

    private DateOrder? FindAndKeepDateOrder()
    {
        // The file is opened again, because the pass that asks is in the middle of it.
        using var again = new LogFile(path, options);
        var rows = DataRows(again, LogLayout.Of(again.Head(), options));
        foundDateOrder = FindDateOrder(rows);
        return foundDateOrder;
    }

    /// <summary>Looks through all rows for days above 12. Null if there is none.</summary>
    private static DateOrder? FindDateOrder(IEnumerable<(LogRow Row, LogLayout Layout)> rows)
    {
        DateOrder? found = null;
        long foundOnLine = 0;
        foreach (var (row, layout) in rows)
        {
            if (LogTime.Parse(layout.TimeText(row)).EvidentOrder is not { } order)
            {
                continue;
            }

            if (found is null)
            {
                found = order;
                foundOnLine = row.Line;
            }
            else if (order != found)
            {
                throw new InvalidInputException(
                    "dateOrder",
                    $"Lines {foundOnLine} and {row.Line} disagree on whether the day or the month comes first. Correct one, or give dmy or mdy."
                );
            }
        }

        return found;
    }
}
