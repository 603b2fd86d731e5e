using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>
/// Imports a log in three steps: read it all without storing, so that an ambiguous file changes nothing; store its
/// readings; compute their alarms. It writes in short transactions of its own, so it runs beside a server or without
/// one.
/// </summary>
internal sealed class Importer(
    Database database,
    RevisionCache revisions,
    Func<ShiftCalendar> calendar,
    TimeProvider clock
)
{
    private const int RowsPerCommit = 4000;

    /// <summary>For a command, which has no server's calendar at hand.</summary>
    public static Importer Offline(Database database, NodaTime.DateTimeZone defaultZone)
    {
        ShiftCalendar LoadCalendar()
        {
            using var db = database.Connect();
            return SiteCatalog.Load(db, defaultZone).Calendar;
        }

        return new Importer(database, new RevisionCache(database), LoadCalendar, TimeProvider.System);
    }

    public ImportResult Run(
        string path,
        ImportOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        using var log = new LogReader(path, options, clock.Now());
        var entries = ReadBlocks(log, "Checking", progress, cancellation).SelectMany(block => block);
        var survey = LogSurvey.Run(log, options, entries);
        if (options.DryRun == true || survey.Readings == 0)
        {
            return survey;
        }

        var stored = Store(survey, ReadBlocks(log, "Storing", progress, cancellation));
        var reconstructor = new AlarmReconstructor(database, revisions, calendar(), clock);
        var alarms = reconstructor.RunPending(progress, cancellation);
        return stored with { Alarms = alarms };
    }

    /// <summary>One pass through the log. Progress is reported, and cancellation heeded, before each block.</summary>
    private static IEnumerable<LogEntry[]> ReadBlocks(
        LogReader log,
        string stage,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        foreach (var block in log.Entries().Chunk(RowsPerCommit))
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Report(new JobProgress(stage, log.Share));
            yield return block;
        }
    }

    /// <summary>Stores the readings, and gives the survey's result with what became of them.</summary>
    private ImportResult Store(ImportResult survey, IEnumerable<LogEntry[]> blocks)
    {
        long added = 0;
        long alreadyStored = 0;
        long refused = 0;
        List<BadRow> firstRefused = [];
        using var store = new ImportStore(database, revisions, clock);
        foreach (var block in blocks)
        {
            var readings = block.Where(entry => entry.Sample is not null).ToList();
            var outcome = store.Add(readings);
            added += outcome.Added;
            alreadyStored += outcome.AlreadyStored;
            refused += outcome.Refused.Count;
            firstRefused.AddRange(outcome.Refused.Take(LogSurvey.MaxBadRows - firstRefused.Count));
        }

        var badRows = survey.BadRows.Concat(firstRefused).OrderBy(row => row.Line);
        return survey with
        {
            Readings = added + alreadyStored,
            Added = added,
            AlreadyStored = alreadyStored,
            Rejected = survey.Rejected + refused,
            BadRows = [.. badRows.Take(LogSurvey.MaxBadRows)],
        };
    }
}
