using System.Collections.Concurrent;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Interventions;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>
/// Replay, timelines, reports and what-if runs. All read the journal on connections of their own, beside the writer.
/// </summary>
internal sealed class ReviewService(
    Database database,
    LiveBoard board,
    RevisionCache revisions,
    InterventionService interventions,
    SiteInfo site,
    TimeProvider clock,
    AuditLog audit
)
{
    public const int LongestRangeDays = 31;
    private const int MostInterventions = 10_000;
    private const int MostThreads = 4;

    /// <summary>The board as it stood then, whatever has been edited since.</summary>
    public Task<Board> BoardAtAsync(Actor actor, DateTime at) => Task.Run(() => BoardAt(actor, at));

    /// <summary>Worst first.</summary>
    public async Task<IReadOnlyList<TimelineLane>> LanesAsync(Actor actor, DateTime from, DateTime to)
    {
        to = CheckAndClipEnd(from, to);
        audit.RecordViewing(actor, "a replay");
        var done = await ListInterventionsAsync(actor, from, to);
        var doneByOperator = done.ToLookup(intervention => intervention.Operator);
        var journals = LoadJournals(from, to, board.For(actor).Operators);
        var lanes = await MapInParallelAsync(journals, (journal, readings) =>
            TimelineLanes.Of(journal, readings, doneByOperator[journal.Id.Text], from, to)
        );
        return TimelineLanes.WorstFirst(lanes);
    }

    public async Task<ShiftReport> ReportAsync(Actor actor, DateTime from, DateTime to, CancellationToken cancellation)
    {
        to = CheckAndClipEnd(from, to);
        audit.RecordViewing(actor, "a report");
        var journals = LoadJournals(from, to, board.For(actor).Operators);
        var done = await ListInterventionsAsync(actor, from, to);
        var operators = await ReportOperatorsAsync(journals, done, from, to, cancellation);

        var events = journals.SelectMany(journal => journal.Events).Where(change => change.At >= from).ToList();
        var secondsToAcknowledge = AlarmFigures.SecondsToAcknowledge(events);
        var load = AlarmLoad.Of(journals.Select(journal => journal.Events), from, to);
        var stillOpen = AlarmFigures.OpenAt(journals, to.AddMilliseconds(-1));
        var handovers = await ListHandoversAsync(actor, from, to, cancellation);
        return new ShiftReport(
            from,
            to,
            operators,
            load,
            AlarmFigures.CountReconstructed(events),
            secondsToAcknowledge.Median,
            secondsToAcknowledge.Longest,
            stillOpen,
            Interventions: [.. done.Reverse()],
            handovers
        );
    }

    public async Task<WhatIfResult> WhatIfAsync(
        Actor actor,
        WhatIfRequest request,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        var from = request.From;
        var to = CheckAndClipEnd(from, request.To);
        var model = request.Model is null ? null : board.Catalog.RequireModel(request.Model).Value;
        if (request.Policy is not null)
        {
            InvalidInputException.ThrowIfAny(request.Policy.Validate());
        }

        var operators = board.For(actor).Operators;
        if (request.OperatorsWithPolicy is { } policyId)
        {
            board.Catalog.RequirePolicy(policyId);
            var policyKey = Names.Key(policyId);
            operators = operators.Where(watched => watched.Assignment.Policy == policyKey);
        }

        audit.RecordViewing(actor, "a what-if run");
        var whatIf = new WhatIf(request.Policy, model, site.Calendar, from, to)
        {
            WithCameraTrial = request.WithCameraTrial,
        };
        var journals = LoadJournals(from - WhatIf.RunUp, to, operators);
        var runs = await MapInParallelAsync(
            journals,
            (journal, readings) => (journal, whatIf.Run(journal, readings)),
            progress,
            cancellation
        );
        return whatIf.Compare(runs);
    }

    private Board BoardAt(Actor actor, DateTime at)
    {
        // Nothing is recorded for the future, and a board for it would look as if something were.
        if (at > clock.Now() + AlarmRule.AllowedSkew)
        {
            throw new InvalidInputException("at", "That time has not come yet. Give one in the past.");
        }

        audit.RecordViewing(actor, "a replay");
        using var db = database.Connect();
        using var readings = new ReadingReader(db);
        var shiftStart = site.Calendar.ShiftAt(at).Start;
        var journals = OperatorJournal.Load(db, revisions, board.For(actor).Operators, at, at.AddMilliseconds(1));
        var signals = new PastSignals(db, at);
        var views = journals.Select(journal => PastBoard.ViewAt(journal, readings, at, shiftStart, signals));
        List<OperatorView> operators = [.. views];
        var desks = DeskView.AllOf(SiteCatalog.LoadDesksAt(db, at), operators);
        return new Board(at, operators) { IsLive = false, Desks = desks.FindAll(desk => actor.SeesDesk(desk.Crew)) };
    }

    /// <summary>Checks a range, and gives its end: the present, if that is earlier.</summary>
    private DateTime CheckAndClipEnd(DateTime from, DateTime to)
    {
        var afterLastCommit = board.At.AddMilliseconds(1);
        var end = afterLastCommit < to ? afterLastCommit : to;
        if (from >= end)
        {
            throw new InvalidInputException("from", "The range must begin before it ends, and in the past.");
        }

        if ((end - from).TotalDays > LongestRangeDays)
        {
            throw new InvalidInputException(
                "to",
                $"A range covers at most {LongestRangeDays} days. Choose a shorter one."
            );
        }

        return end;
    }

    private List<OperatorJournal> LoadJournals(DateTime from, DateTime to, IEnumerable<WatchedOperator> operators)
    {
        using var db = database.Connect();
        return OperatorJournal.Load(db, revisions, operators, from, to);
    }

    /// <summary>Newest first.</summary>
    private async Task<IReadOnlyList<InterventionView>> ListInterventionsAsync(Actor actor, DateTime from, DateTime to)
    {
        var range = new TimeRange(from, to);
        var firstPage = new PageRequest(MostInterventions);
        var page = await interventions.ListAsync(actor, operatorId: null, alarmId: null, range, firstPage);
        return page.Items;
    }

    private async Task<List<Handover>> ListHandoversAsync(
        Actor actor,
        DateTime from,
        DateTime to,
        CancellationToken cancellation
    )
    {
        await using var db = database.Connect();
        var handovers = await db
            .Handovers.AsNoTracking()
            .Where(row => row.ShiftStart >= from && row.ShiftStart < to)
            .OrderBy(row => row.Id)
            .ToListAsync(cancellation);
        return handovers.FindAll(note => note.IsVisibleTo(actor));
    }

    private async Task<List<OperatorReport>> ReportOperatorsAsync(
        List<OperatorJournal> journals,
        IReadOnlyList<InterventionView> done,
        DateTime from,
        DateTime to,
        CancellationToken cancellation
    )
    {
        var counts = done.CountBy(intervention => intervention.Operator).ToDictionary();
        OperatorReport? Report(OperatorJournal journal, ReadingReader readings) =>
            OperatorFigures.Of(journal, readings, from, to, counts.GetValueOrDefault(journal.Id.Text));

        var rows = await MapInParallelAsync(journals, Report, progress: null, cancellation);
        return [.. rows.OfType<OperatorReport>().OrderBy(row => row.Name, StringComparer.InvariantCultureIgnoreCase)];
    }

    /// <summary>
    /// Shares the operators out among threads of their own, so that the pool stays free for readings and pages. The
    /// results are in the order of the journals.
    /// </summary>
    private async Task<T[]> MapInParallelAsync<T>(
        List<OperatorJournal> journals,
        Func<OperatorJournal, ReadingReader, T> work,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var results = new T[journals.Count];
        var waiting = new ConcurrentQueue<(int Index, OperatorJournal Journal)>(journals.Index());

        void WorkThroughQueue()
        {
            using var db = database.Connect();
            using var readings = new ReadingReader(db);
            while (waiting.TryDequeue(out var next))
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Report(new JobProgress("Running", next.Index / (double)journals.Count));
                results[next.Index] = work(next.Journal, readings);
            }
        }

        var workers = new Task[Math.Min(MostThreads, Environment.ProcessorCount)];
        for (var index = 0; index < workers.Length; index++)
        {
            workers[index] = Task.Factory.StartNew(
                WorkThroughQueue,
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }

        await Task.WhenAll(workers);
        return results;
    }
}
