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

/// <summary>Replay, timelines, reports and what-if runs. All read the journal on connections of their own, beside the writer.</summary>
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

    /// <summary>The board as it stood then, whatever has been edited since.</summary>
    public Task<Board> BoardAtAsync(Actor actor, DateTime at) =>
        Task.Run(() =>
        {
            // The future has no record, and must not pass for one.
            if (at > clock.Now() + AlarmRule.AllowedSkew)
            {
                throw new InvalidInputException("at", "That time has not come yet. Give one in the past.");
            }

            audit.RecordViewing(actor, "a replay");
            using var db = database.Connect();
            using var readings = new ReadingReader(db);
            var shiftStart = site.Calendar.ShiftAt(at).Start;
            return new Board(
                at,
                [
                    .. OperatorJournal
                        .Load(db, revisions, board.For(actor).Operators, at, at.AddMilliseconds(1))
                        .Select(journal => PastBoard.ViewAt(journal, readings, at, shiftStart)),
                ]
            )
            {
                IsLive = false,
            };
        });

    /// <summary>Worst first.</summary>
    public async Task<IReadOnlyList<TimelineLane>> LanesAsync(Actor actor, DateTime from, DateTime to)
    {
        to = Clip(from, to);
        audit.RecordViewing(actor, "a replay");
        var done = (await InterventionsAsync(actor, from, to)).ToLookup(intervention => intervention.Operator);
        var lanes = await ForEachAsync(Load(from, to, board.For(actor).Operators), (journal, readings) =>
        {
            var marks = journal
                .Events.Where(change => change.At >= from)
                .Select(change =>
                    AlarmLoad.Annunciates(change)
                        ? new LaneMark(
                            change.At,
                            MarkKind.Alarm,
                            Words.Of(Words.StatusOf(change.Alarm.Kind, change.Alarm.Severity))
                        )
                    : change.Change == AlarmChange.Acknowledged
                        ? new LaneMark(change.At, MarkKind.Acknowledgement, $"Acknowledged by {change.Actor}")
                    : null
                )
                .Concat(
                    done[journal.Id.Text]
                        .Select(intervention => new LaneMark(
                            intervention.At,
                            MarkKind.Intervention,
                            InterventionWords.Of(intervention.Kind)
                        ))
                );
            var assignment = journal.Assignments.AssignmentAt(to.AddMilliseconds(-1));
            return new TimelineLane(
                journal.Id.Text,
                assignment.Name,
                assignment.Crew,
                StatusSpans.Of(journal, readings, from, to).FindAll(span => span.Status != OperatorStatus.OffDuty),
                [.. marks.OfType<LaneMark>()]
            );
        });
        return
        [
            .. lanes
                .Where(lane => lane.Spans.Count + lane.Marks.Count > 0)
                .OrderBy(lane => lane.Spans.Select(span => Urgency.Of(span.Status)).DefaultIfEmpty(int.MaxValue).Min())
                .ThenBy(lane => lane.Name, StringComparer.InvariantCultureIgnoreCase),
        ];
    }

    public async Task<ShiftReport> ReportAsync(Actor actor, DateTime from, DateTime to, CancellationToken cancellation)
    {
        to = Clip(from, to);
        audit.RecordViewing(actor, "a report");
        var (journals, done) = (Load(from, to, board.For(actor).Operators), await InterventionsAsync(actor, from, to));
        var counts = done.CountBy(intervention => intervention.Operator).ToDictionary();
        var rows = await ForEachAsync(
            journals,
            (journal, readings) =>
                OperatorFigures.Of(journal, readings, from, to, counts.GetValueOrDefault(journal.Id.Text)),
            null,
            cancellation
        );

        var events = journals.SelectMany(journal => journal.Events).Where(change => change.At >= from).ToList();
        var waits = events
            .Where(change => change.Change == AlarmChange.Acknowledged)
            .Select(change => (change.At - change.Alarm.WaitingSince).TotalSeconds)
            .Order()
            .ToList();
        var end = to.AddMilliseconds(-1);
        var open =
            from journal in journals
            let watched = new WatchedOperator(
                journal.Number,
                journal.Id,
                journal.Assignments.AssignmentAt(end),
                journal.Assignments.At(end),
                new AlarmRuleState(Duty.Off, end)
            )
            from alarm in journal.OpenAlarmsAt(end)
            select watched.ViewOf(alarm);
        await using var db = database.Connect();
        return new ShiftReport(
            from,
            to,
            [.. rows.OfType<OperatorReport>().OrderBy(row => row.Name, StringComparer.InvariantCultureIgnoreCase)],
            AlarmLoad.Of(journals.Select(journal => journal.Events), from, to),
            events.Count(change => change.Alarm.Reconstructed && AlarmLoad.Annunciates(change)),
            waits.Count == 0 ? null : (waits[(waits.Count - 1) / 2] + waits[waits.Count / 2]) / 2,
            waits.Count == 0 ? null : waits[^1],
            [.. open.OrderBy(Urgency.Of)],
            [.. done.Reverse()],
            (
                await db
                    .Handovers.AsNoTracking()
                    .Where(row => row.ShiftStart >= from && row.ShiftStart < to)
                    .OrderBy(row => row.Id)
                    .ToListAsync(cancellation)
            ).FindAll(note => note.IsVisibleTo(actor))
        );
    }

    public async Task<WhatIfResult> WhatIfAsync(
        Actor actor,
        WhatIfRequest request,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        var (from, to) = (request.From, Clip(request.From, request.To));
        var model = request.Model is null ? null : board.Catalog.RequireModel(request.Model).Value;
        InvalidInputException.ThrowIfAny(request.Policy?.Validate() ?? []);
        if (request.OperatorsWithPolicy is { } scope)
        {
            board.Catalog.RequirePolicy(scope);
        }

        audit.RecordViewing(actor, "a what-if run");
        var whatIf = new WhatIf(request.Policy, model, site.Calendar, from, to);
        var journals = Load(
            from - WhatIf.RunUp,
            to,
            board
                .For(actor)
                .Operators.Where(watched =>
                    request.OperatorsWithPolicy is null
                    || watched.Assignment.Policy == Names.Key(request.OperatorsWithPolicy)
                )
        );
        return whatIf.Compare(
            await ForEachAsync(
                journals,
                (journal, readings) => (journal, whatIf.Run(journal, readings)),
                progress,
                cancellation
            )
        );
    }

    /// <summary>Checks a range, and ends it at the present.</summary>
    private DateTime Clip(DateTime from, DateTime to)
    {
        var end = board.At.AddMilliseconds(1) is var now && now < to ? now : to;
        return from >= end
                ? throw new InvalidInputException("from", "The range must begin before it ends, and in the past.")
            : (end - from).TotalDays > LongestRangeDays
                ? throw new InvalidInputException(
                    "to",
                    $"A range covers at most {LongestRangeDays} days. Choose a shorter one."
                )
            : end;
    }

    private List<OperatorJournal> Load(DateTime from, DateTime to, IEnumerable<WatchedOperator> operators)
    {
        using var db = database.Connect();
        return OperatorJournal.Load(db, revisions, operators, from, to);
    }

    private async Task<IReadOnlyList<InterventionView>> InterventionsAsync(Actor actor, DateTime from, DateTime to) =>
        (
            await interventions.ListAsync(
                actor,
                null,
                null,
                new TimeRange(from, to),
                new PageRequest(MostInterventions)
            )
        ).Items;

    /// <summary>Shares the operators out among threads of their own, so that the pool stays free for readings and pages.</summary>
    private async Task<T[]> ForEachAsync<T>(
        List<OperatorJournal> journals,
        Func<OperatorJournal, ReadingReader, T> work,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var results = new T[journals.Count];
        var waiting = new ConcurrentQueue<(int Index, OperatorJournal Journal)>(journals.Index());
        await Task.WhenAll(
            Enumerable
                .Range(0, Math.Min(4, Environment.ProcessorCount))
                .Select(_ =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            using var db = database.Connect();
                            using var readings = new ReadingReader(db);
                            while (waiting.TryDequeue(out var next))
                            {
                                cancellation.ThrowIfCancellationRequested();
                                progress?.Report(new JobProgress("Running", next.Index / (double)journals.Count));
                                results[next.Index] = work(next.Journal, readings);
                            }
                        },
                        cancellation,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
        );
        return results;
    }
}
