using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>The first pass of an import. It sums up what the log holds, and refuses one that looks misread.</summary>
internal sealed class LogSurvey
{
    public const int MaxBadRows = 1000;
    private const int PreviewRows = 10;

    private readonly List<BadRow> badRows = [];
    private readonly List<PreviewRow> preview = [];
    private readonly HashSet<OperatorId> operators = [];
    private long readings;
    private long rejected;
    private long gaps;
    private DateTime? earliest;
    private DateTime? latest;

    private LogSurvey() { }

    /// <param name="entries">One pass through <paramref name="log"/>.</param>
    public static ImportResult Run(LogReader log, ImportOptions options, IEnumerable<LogEntry> entries)
    {
        var survey = new LogSurvey();
        foreach (var entry in entries)
        {
            survey.Count(entry);
        }

        // In a column of per cent, the few values up to 1 would be taken for a hundred times what they are.
        if (log.LooksLikePercent)
        {
            throw new InvalidInputException(
                "percent",
                "Most values lie between 1 and 100, and K_R runs from 0 to 1. If they are per cent, say so."
            );
        }

        var layout = log.Layout().Describe();
        if (survey.IsEmpty)
        {
            var whose = string.IsNullOrWhiteSpace(options.Operator) ? "" : $" for the operator '{options.Operator}'";
            throw new InvalidInputException("", $"The file has no readings{whose}. {layout}");
        }

        return survey.ToResult(notes: [layout, .. log.Notes]);
    }

    private bool IsEmpty => readings + rejected + gaps == 0;

    private void Count(LogEntry entry)
    {
        if (entry.Fault is not null)
        {
            CountBadRow(entry.Line, entry.Fault);
        }
        else if (entry.Sample is { } sample)
        {
            CountReading(entry.Operator, sample.Ts!.Value, sample.Kr);
        }
        else
        {
            gaps++;
        }
    }

    private void CountBadRow(long line, string cause)
    {
        rejected++;
        if (badRows.Count < MaxBadRows)
        {
            badRows.Add(new BadRow(line, cause));
        }
    }

    private void CountReading(OperatorId id, DateTime ts, double kr)
    {
        readings++;
        if (preview.Count < PreviewRows)
        {
            preview.Add(new PreviewRow(id.Text, ts, kr));
        }

        if (earliest is null || ts < earliest)
        {
            earliest = ts;
        }

        if (latest is null || ts > latest)
        {
            latest = ts;
        }

        operators.Add(id);
        if (operators.Count > SiteLimits.MaxOperators)
        {
            throw new InvalidInputException(
                "operatorColumn",
                Invariant(
                    $"The file has more than the limit of {SiteLimits.MaxOperators:N0} operators. Check which column names them."
                )
            );
        }
    }

    private ImportResult ToResult(IReadOnlyList<string> notes) =>
        new(
            readings,
            Added: 0,
            AlreadyStored: 0,
            rejected,
            gaps,
            operators.Count,
            Alarms: 0,
            From: earliest,
            To: latest,
            badRows,
            notes,
            preview
        );
}
