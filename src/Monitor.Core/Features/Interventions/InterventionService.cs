using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Interventions;

/// <summary>Records what supervisors do about operators, and makes the change of duty that goes with it in the same commit.</summary>
internal sealed class InterventionService(
    WriterLoop writer,
    LiveBoard board,
    Database database,
    SiteInfo site,
    AuditLog audit
)
{
    private const int LongestBreakMinutes = 240;
    private static readonly TimeSpan Effect = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestWaitForReading = TimeSpan.FromMinutes(30);

    /// <param name="seen">The severity of the request's alarm on the supervisor's screen.</param>
    public async Task<InterventionView> RecordAsync(
        Actor actor,
        string operatorId,
        InterventionRequest request,
        Severity? seen = null
    )
    {
        actor.Require(Role.Supervisor);
        InvalidInputException.ThrowIfAny(Check(request));
        var kind = request.Kind!.Value;
        var note =
            kind == InterventionKind.Note
                ? Remark.Required("note", request.Note)
                : Remark.Optional("note", request.Note);
        return await writer.RunAsync(batch =>
        {
            var watched = board.For(actor).Require(batch, operatorId);
            batch.Audit(actor, $"Recorded an intervention: {ApiJson.Word(kind)}", watched.Number);
            var kr = watched.RuleState.CurrentAt(batch.Now)?.Kr;
            if (request.Alarm is { } alarm)
            {
                if (
                    watched.RuleState.OpenAlarms.All(open => open.Id != alarm)
                    && !batch.Db.Alarms.Any(row => row.Id == alarm && row.OperatorId == watched.Number)
                )
                {
                    throw new InvalidInputException("alarm", $"{watched.Assignment.Name} has no alarm {alarm}.");
                }

                if (kind != InterventionKind.Note)
                {
                    watched = batch.ApplyRule(watched, new AlarmRuleInput.Acknowledge(alarm, actor.Name, Seen: seen));
                }
            }

            var returnAt =
                kind == InterventionKind.Break
                    ? SendOnBreak(batch, actor, watched, request.Minutes!.Value)
                    : (DateTime?)null;
            var relief =
                kind == InterventionKind.Relieved ? Relieve(batch, actor, watched, request.RelievedBy!.Trim()) : null;
            return View(
                batch.Db.Insert(
                    new InterventionRow(
                        watched.Number,
                        batch.Now,
                        kind,
                        actor.Name,
                        note,
                        request.Alarm,
                        returnAt,
                        relief,
                        kr
                    )
                ),
                watched.Id.Text,
                krAfter: null
            );
        });
    }

    /// <summary>Newest first.</summary>
    public Task<Page<InterventionView>> ListAsync(
        Actor actor,
        string? operatorId,
        long? alarmId,
        TimeRange range,
        PageRequest page
    ) =>
        Task.Run(() =>
        {
            var (number, before) = (
                operatorId is null ? (int?)null : board.For(actor).Require(operatorId).Number,
                Cursor.Number(page) ?? long.MaxValue
            );
            var (from, to) = range;
            if (number is not null)
            {
                audit.RecordViewing(actor, "an operator's history", number);
            }

            using var db = database.Connect();
            using var readings = new ReadingReader(db);
            var visible = board.For(actor).Numbers is { } numbers
                ? db.Interventions.Where(row => EF.Parameter(numbers).Contains(row.OperatorId))
                : db.Interventions;
            var rows = visible
                .AsNoTracking()
                .Where(row =>
                    row.Id < before
                    && (number == null || row.OperatorId == number)
                    && (alarmId == null || row.AlarmId == alarmId)
                    && (from == null || row.At >= from)
                    && (to == null || row.At < to)
                )
                .Join(
                    db.Operators,
                    row => row.OperatorId,
                    owner => owner.Id,
                    (row, owner) => new { Row = row, owner.Text }
                )
                .OrderByDescending(item => item.Row.Id)
                .Take(page.Limit + 1)
                .ToList();
            return Cursor
                .Page(rows, page, item => item.Row.Id)
                .Select(item => View(item.Row, item.Text, KrAfter(db, readings, item.Row)));
        });

    /// <summary>Colleagues with a current reading, those with most margin first.</summary>
    public IReadOnlyList<ReliefCandidate> ReliefFor(Actor actor, string operatorId)
    {
        var (post, now) = (board.For(actor).Require(operatorId), board.At);
        var limit = post.ModelAndPolicy.KrAt(post.Policy.Warning) ?? 1;
        return
        [
            .. from colleague in board.For(actor).Operators
            let reading = colleague.RuleState.CurrentAt(now)
            where colleague.Number != post.Number && reading is not null && colleague.RuleState.Duty != Duty.Off
            let performance = post.Model.Evaluate(reading.Value.Kr)
            orderby reading.Value.Kr, colleague.Number
            select new ReliefCandidate(
                colleague.Id.Text,
                colleague.Assignment.Name,
                colleague.Assignment.Crew,
                colleague.RuleState.Duty,
                reading.Value.Kr,
                performance.Pt,
                performance.Pd,
                limit - reading.Value.Kr
            ),
        ];
    }

    /// <summary>Signing off holds until the shift ends. Signing on also settles a reminder that they are due back.</summary>
    public Task<OperatorView> SetDutyAsync(Actor actor, string operatorId, Duty duty)
    {
        actor.Require(Role.Supervisor);
        return writer.RunAsync(batch =>
        {
            var watched = SetDuty(batch, actor, board.For(actor).Require(batch, operatorId), duty);
            batch.Audit(actor, $"Set duty to {ApiJson.Word(duty)}", watched.Number);
            return watched.ViewAt(batch.Now);
        });
    }

    private static IEnumerable<Problem> Check(InterventionRequest request) =>
        request switch
        {
            { Kind: null } => [new Problem("kind", "Give checked, break, relieved, false-alarm or note.")],
            { Kind: InterventionKind.Break, Minutes: not (>= 1 and <= LongestBreakMinutes) } =>
            [
                new Problem("minutes", $"A break lasts 1 to {LongestBreakMinutes} minutes."),
            ],
            { Kind: InterventionKind.FalseAlarm, Alarm: null } => [new Problem("alarm", "Say which alarm was false.")],
            { Kind: InterventionKind.Relieved } => string.IsNullOrWhiteSpace(request.RelievedBy)
                ? [new Problem("relievedBy", "Say who takes over.")]
                : Names.CheckLabel("relievedBy", request.RelievedBy.Trim()),
            _ => [],
        };

    private static DateTime SendOnBreak(Batch batch, Actor actor, WatchedOperator watched, double minutes)
    {
        RequirePresent(watched);
        var returnAt = batch.Now + AlarmRule.Seconds(minutes * 60);
        BreakReminders.Set(
            batch,
            batch.ApplyRule(watched, new AlarmRuleInput.SetDuty(Duty.Break, returnAt), actor.Name),
            returnAt
        );
        return returnAt;
    }

    private string Relieve(Batch batch, Actor actor, WatchedOperator watched, string relief)
    {
        RequirePresent(watched);
        var colleague =
            OperatorId.TryParse(relief, out var id, out _)
            && batch.Operators.Find(id) is { } found
            && board.For(actor).Holds(found)
                ? found
                : null;
        if (colleague?.Number == watched.Number)
        {
            throw new InvalidInputException("relievedBy", "Nobody can relieve themselves. Choose a colleague.");
        }

        SetDuty(batch, actor, watched, Duty.Off);
        return colleague is null ? relief : SetDuty(batch, actor, colleague, Duty.On).Assignment.Name;
    }

    /// <summary>Of two supervisors who act at once, the second must not undo the first.</summary>
    private static void RequirePresent(WatchedOperator watched)
    {
        if (watched.RuleState.Duty == Duty.Off)
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"{watched.Assignment.Name} is off duty already. Put them back on duty first, if that is wrong."
            );
        }
    }

    private WatchedOperator SetDuty(Batch batch, Actor actor, WatchedOperator watched, Duty duty) =>
        BreakReminders.Set(
            batch,
            batch.ApplyRule(
                watched,
                new AlarmRuleInput.SetDuty(duty, duty == Duty.Off ? site.Calendar.ShiftAt(batch.Now).End : null),
                actor.Name
            ),
            null
        );

    private static double? KrAfter(MonitorDb db, ReadingReader readings, InterventionRow row)
    {
        var from =
            row.Kind != InterventionKind.Break
                ? row.At + Effect
                : db
                    .DutyChanges.Where(duty =>
                        duty.OperatorId == row.OperatorId && duty.At > row.At && duty.Duty != Duty.Break
                    )
                    .Min(duty => (DateTime?)duty.At);
        return from is null
            ? null
            : readings
                .OldestFirst(row.OperatorId, new TimeRange(from, from + LongestWaitForReading))
                .Select(reading => (double?)reading.Kr)
                .FirstOrDefault();
    }

    private static InterventionView View(InterventionRow row, string operatorId, double? krAfter) =>
        new(
            row.Id,
            operatorId,
            row.At,
            row.Kind,
            row.By,
            row.Note,
            row.AlarmId,
            row.ReturnAt,
            row.RelievedBy,
            row.KrBefore,
            krAfter
        );
}
