using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>One reading of a log, a gap (no <paramref name="Sample"/>), or a bad row (a <paramref name="Fault"/>).</summary>
internal readonly record struct LogEntry(long Line, OperatorId Operator, Sample? Sample, string? Fault = null);

/// <summary>Reads a log's rows as readings. Each call of <see cref="Entries"/> is one streaming pass.</summary>
internal sealed class LogReader : IDisposable
{
    private readonly string path;
    private readonly ImportOptions options;
    private readonly DateTime now;
    private readonly LogFile file;
    private readonly DateTimeZone? zone;
    private readonly OperatorId? only;
    private readonly Dictionary<string, (OperatorId Id, string? Fault)> ids = [];
    private DateOrder? foundOrder;

    public LogReader(string path, ImportOptions options, DateTime now)
    {
        (this.path, this.options, this.now) = (path, options, now);
        zone = string.IsNullOrWhiteSpace(options.Timezone)
            ? null
            : Schedule.FindZone(options.Timezone)
                ?? throw new InvalidInputException("timezone", Schedule.NoSuchZone(options.Timezone));
        only = string.IsNullOrWhiteSpace(options.Operator) ? null : OperatorId.Parse(options.Operator);
        if (options.ValidFor is < 1 or > Policy.MaxSeconds)
        {
            throw new InvalidInputException("validFor", $"Give 1 to {Policy.MaxSeconds} seconds.");
        }

        file = new LogFile(path, options);
    }

    public List<string> Notes => file.Notes;

    public double Share => file.Share;

    /// <summary>Values that are numbers, and those of them above 1 that would fit as per cent, in the last pass.</summary>
    public (long All, long LikePercent) Numbers { get; private set; }

    public IReadOnlyList<string> Columns() =>
        Head(file) is var head
        && (LogLayout.FindHeading(head, options) ?? head.Cast<LogRow?>().FirstOrDefault(row => row?.Cells.Length > 1))
            is { } heading
            ? heading.Cells
            : [];

    public LogLayout Layout() => LogLayout.Of(Head(file), options);

    public IEnumerable<LogEntry> Entries()
    {
        var layout = Layout();
        var clock = new LogClock(
            layout.IsUtc ? DateTimeZone.Utc : zone,
            options.DateOrder ?? foundOrder,
            options.RepeatedHour,
            () => foundOrder = FindOrder(),
            now
        );
        Numbers = default;
        foreach (var (row, current) in DataRows(file, layout))
        {
            // An unquoted decimal comma adds a cell, and would turn 0,63 into 0.
            var extra =
                current.Heading is { } heading
                && row.Cells.Length > heading.Cells.Length
                && row.Cells.Skip(heading.Cells.Length).Any(cell => cell.Length > 0);
            if (row.Fault is not null || extra)
            {
                yield return new LogEntry(
                    row.Line,
                    default,
                    null,
                    row.Fault
                        ?? "The row has more cells than the heading. Put quotes round a value that holds the separator."
                );
                continue;
            }

            foreach (var (column, name) in current.Values)
            {
                if (Read(row, current, column, name, clock) is { } entry)
                {
                    yield return entry;
                }
            }
        }
    }

    public void Dispose() => file.Dispose();

    private static List<LogRow> Head(LogFile source) => [.. source.Rows().Take(LogFile.HeadRows)];

    /// <summary>Files that were joined, and InfluxDB's tables, repeat their heading, perhaps with the columns in another order.</summary>
    private IEnumerable<(LogRow LogRow, LogLayout Layout)> DataRows(LogFile source, LogLayout layout)
    {
        var timeTitle = layout.Heading?.Cells[layout.Time];
        foreach (
            var row in source.Rows().Where(row => row.Line > (layout.Heading?.Line ?? -1) && !LogLayout.IsComment(row))
        )
        {
            if (
                timeTitle is not null
                && LogLayout.Cell(row, layout.Time) is not [>= '0' and <= '9', ..]
                && row.Cells.Contains(timeTitle)
            )
            {
                layout = LogLayout.Of([row], options);
            }
            else if (layout.Field is not { } field || LogLayout.IsKrName(LogLayout.Cell(row, field)))
            {
                yield return (row, layout);
            }
        }
    }

    private LogEntry? Read(LogRow row, LogLayout layout, int column, string? columnOwner, LogClock clock)
    {
        var (id, idFault) = (columnOwner ?? (layout.Operator is { } who ? LogLayout.Cell(row, who) : null)) is { } text
            ? Identify(text)
            : (only!.Value, null);
        if (only is { } wanted && idFault is null && id != wanted)
        {
            return null;
        }

        LogEntry Bad(string cause) =>
            new(row.Line, id, null, columnOwner is null ? cause : $"{Excerpt.Of(columnOwner)}: {cause}");
        var cell = LogLayout.Cell(row, column);
        if (columnOwner is null ? LogValue.IsGap(cell) : LogValue.IsBlank(cell))
        {
            return new LogEntry(row.Line, id, null);
        }

        if (idFault is not null)
        {
            return Bad(idFault);
        }

        if (clock.ToUtc(TimeText(row, layout), row.Line, id.Key, out var ts) is { } cause)
        {
            return Bad(cause);
        }

        if (LogValue.Parse(cell, options.Percent == true || layout.IsPercent(column)) is not { } kr)
        {
            return Bad(cell.Length == 0 ? "K_R is missing." : $"K_R '{Excerpt.Of(cell)}' is not a number.");
        }

        Numbers = (Numbers.All + 1, Numbers.LikePercent + (kr is > 1 and <= 100 ? 1 : 0));
        if (kr is < 0 or > 1)
        {
            return Bad($"K_R {Excerpt.Of(cell)} is outside 0 to 1.");
        }

        if (layout.ValidFor is not { } validColumn || LogLayout.Cell(row, validColumn) is not [_, ..] validText)
        {
            return new LogEntry(row.Line, id, new Sample(kr, ts, options.ValidFor));
        }

        return ReadingPayload.ReadValidFor(validText, out var seconds) is { } fault
            ? Bad(fault)
            : new LogEntry(row.Line, id, new Sample(kr, ts, seconds));
    }

    /// <summary>A workbook gives a bare date as midnight, which must not stand before the time of day.</summary>
    private static string TimeText(LogRow row, LogLayout layout) =>
        LogLayout.Cell(row, layout.Time) is var time
        && layout.Date is { } date
        && LogTime.Parse(time).Kind == LogTimeKind.TimeOfDay
            ? $"{LogLayout.Cell(row, date).Replace(" 00:00:00.000", "", StringComparison.Ordinal).Replace(" 00:00:00", "", StringComparison.Ordinal)} {time}"
            : time;

    private (OperatorId Id, string? Fault) Identify(string text)
    {
        if (ids.TryGetValue(text, out var known))
        {
            return known;
        }

        if (ids.Count > 2 * SiteLimits.MaxOperators)
        {
            ids.Clear();
        }

        return ids[text] = OperatorId.TryParse(Spreadsheet.Unguard(text), out var id, out var fault)
            ? (id, null)
            : (default, fault);
    }

    /// <summary>A pass of its own, looking for a day above 12. Null if there is none.</summary>
    private DateOrder? FindOrder()
    {
        using var again = new LogFile(path, options);
        var evidence = DataRows(again, LogLayout.Of(Head(again), options))
            .Select(item => (item.LogRow.Line, Time: LogTime.Parse(TimeText(item.LogRow, item.Layout))))
            .Where(item => item.Time.OrderIsOpen && item.Time.First > 12 != item.Time.Second > 12)
            .Select(item => (item.Line, Order: item.Time.First > 12 ? DateOrder.Dmy : DateOrder.Mdy))
            .DistinctBy(item => item.Order)
            .Take(2)
            .ToList();
        return evidence is [var one, var other]
                ? throw new InvalidInputException(
                    "dateOrder",
                    $"Lines {one.Line} and {other.Line} disagree on whether the day or the month comes first. Correct one, or give dmy or mdy."
                )
            : evidence is [var (_, order)] ? order
            : null;
    }
}
