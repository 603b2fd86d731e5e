using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>
/// Imports a log in three steps: read it all without storing, so that an ambiguous file changes nothing; store its
/// readings; compute their alarms. It writes in short transactions of its own, so it runs beside a server or without one.
/// </summary>
internal sealed class Importer(
    Database database,
    RevisionCache revisions,
    Func<ShiftCalendar> calendar,
    TimeProvider clock
)
{
    private const int MostBadRows = 1000;
    private const int PreviewRows = 10;
    private const int RowsPerCommit = 4000;

    /// <summary>For a command, which has no server's calendar at hand.</summary>
    public static Importer Offline(Database database, NodaTime.DateTimeZone defaultZone) =>
        new(
            database,
            new RevisionCache(database),
            () =>
            {
                using var db = database.Connect();
                return SiteCatalog.Load(db, defaultZone).Calendar;
            },
            TimeProvider.System
        );

    public ImportResult Run(
        string path,
        ImportOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        using var log = new LogReader(path, options, clock.Now());
        IEnumerable<LogEntry[]> Pass(string stage) =>
            log.Entries()
                .Chunk(RowsPerCommit)
                .Select(block =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    progress?.Report(new JobProgress(stage, log.Share));
                    return block;
                });

        var survey = Survey(log, options, Pass("Checking").SelectMany(block => block));
        if (options.DryRun == true || survey.Readings == 0)
        {
            return survey;
        }

        List<BadRow> conflicts = [];
        var (added, present, refused) = (0L, 0L, 0L);
        using (var store = new ImportStore(database, revisions, clock))
        {
            foreach (var block in Pass("Storing"))
            {
                var outcome = store.Add([.. block.Where(entry => entry.Sample is not null)]);
                (added, present, refused) = (
                    added + outcome.Added,
                    present + outcome.Present,
                    refused + outcome.Refused.Count
                );
                conflicts.AddRange(outcome.Refused.Take(MostBadRows - conflicts.Count));
            }
        }

        var alarms = new AlarmReconstructor(database, revisions, calendar(), clock).RunPending(progress, cancellation);
        return survey with
        {
            Readings = added + present,
            Added = added,
            AlreadyStored = present,
            Rejected = survey.Rejected + refused,
            Alarms = alarms,
            BadRows = [.. survey.BadRows.Concat(conflicts).OrderBy(row => row.Line).Take(MostBadRows)],
        };
    }

    private static ImportResult Survey(LogReader log, ImportOptions options, IEnumerable<LogEntry> entries)
    {
        List<BadRow> badRows = [];
        List<PreviewRow> preview = [];
        HashSet<OperatorId> operators = [];
        var (readings, rejected, gaps, from, to) = (0L, 0L, 0L, (DateTime?)null, (DateTime?)null);
        foreach (var (line, id, sample, fault) in entries)
        {
            if (fault is not null && ++rejected <= MostBadRows)
            {
                badRows.Add(new BadRow(line, fault));
            }

            gaps += fault is null && sample is null ? 1 : 0;
            if (sample is not { Ts: { } ts } good)
            {
                continue;
            }

            if (++readings <= PreviewRows)
            {
                preview.Add(new PreviewRow(id.Text, ts, good.Kr));
            }

            (from, to) = (from < ts ? from : ts, to > ts ? to : ts);
            if (operators.Add(id) && operators.Count > SiteLimits.MaxOperators)
            {
                throw new InvalidInputException(
                    "operatorColumn",
                    Invariant(
                        $"The file has more than the limit of {SiteLimits.MaxOperators:N0} operators. Check which column names them."
                    )
                );
            }
        }

        // In a column of per cent, the few values up to 1 would be taken for a hundred times what they are.
        if (log.Numbers.LikePercent * 2 > log.Numbers.All)
        {
            throw new InvalidInputException(
                "percent",
                "Most values lie between 1 and 100, and K_R runs from 0 to 1. If they are per cent, say so."
            );
        }

        if (readings + rejected + gaps == 0)
        {
            throw new InvalidInputException(
                "",
                $"The file has no readings{(string.IsNullOrWhiteSpace(options.Operator) ? "" : $" for the operator '{options.Operator}'")}. {log.Layout().Describe()}"
            );
        }

        return new ImportResult(
            readings,
            0,
            0,
            rejected,
            gaps,
            operators.Count,
            0,
            from,
            to,
            badRows,
            [log.Layout().Describe(), .. log.Notes],
            preview
        );
    }
}
