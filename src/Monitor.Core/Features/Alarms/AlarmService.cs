using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Alarms;

/// <summary>Lists alarms, and takes supervisors' actions on them. Actions go through the one writer, so two at once have one outcome.</summary>
internal sealed class AlarmService(WriterLoop writer, LiveBoard board, Database database, AuditLog audit)
{
    /// <summary>Newest first.</summary>
    public async Task<Page<AlarmView>> ListAsync(Actor actor, AlarmFilter filter, PageRequest page)
    {
        await using var db = database.Connect();
        var rows = Visible(actor, db);
        if (filter.Operator is not null)
        {
            var number = board.For(actor).Find(filter.Operator)?.Number;
            if (number is not null)
            {
                audit.RecordViewing(actor, "an operator's history", number);
            }

            rows = rows.Where(row => row.OperatorId == number);
        }

        if (filter.Open is { } open)
        {
            rows = open ? rows.Where(row => row.ClosedAt == null) : rows.Where(row => row.ClosedAt != null);
        }

        if (filter.State is { } state)
        {
            rows = rows.Where(row => row.State == state);
        }

        if (filter.Raised.From is { } from)
        {
            rows = rows.Where(row => row.RaisedAt >= from);
        }

        if (filter.Raised.To is { } to)
        {
            rows = rows.Where(row => row.RaisedAt < to);
        }

        if (Cursor.Number(page) is { } before)
        {
            var raised = await db
                .Alarms.Where(row => row.Id == before)
                .Select(row => (DateTime?)row.RaisedAt)
                .FirstOrDefaultAsync()
                ?? throw new InvalidInputException("cursor", "The list has changed. Start again from its first page.");
            rows = rows.Where(row => row.RaisedAt <= raised && (row.RaisedAt < raised || row.Id < before));
        }

        return Cursor.Page(
            await ViewsAsync(
                db,
                rows.OrderByDescending(row => row.RaisedAt).ThenByDescending(row => row.Id).Take(page.Limit + 1)
            ),
            page,
            view => view.Id
        );
    }

    public async Task<AlarmView> GetAsync(Actor actor, long id) => (await FindAsync(actor, [id]))[id];

    /// <summary>Oldest first.</summary>
    public async Task<Page<AlarmEventView>> EventsAsync(Actor actor, long id, PageRequest page)
    {
        await GetAsync(actor, id);
        var after = Cursor.Number(page) ?? 0;
        await using var db = database.Connect();
        var rows = await db
            .AlarmEvents.AsNoTracking()
            .Where(row => row.Id == id && row.Sequence > after)
            .OrderBy(row => row.Sequence)
            .Take(page.Limit + 1)
            .ToListAsync();
        return Cursor.Page(rows, page, row => row.Sequence).Select(AlarmEventView.From);
    }

    /// <summary>Gives the alarms as they then stand. Where someone else was first, theirs is the acknowledgement.</summary>
    /// <param name="alarms">Each with the severity on the supervisor's screen: one that has since become worse stays unacknowledged.</param>
    public Task<IReadOnlyList<AlarmView>> AcknowledgeAsync(
        Actor actor,
        IReadOnlyList<(long Id, Severity? Seen)> alarms,
        string? comment = null
    )
    {
        comment = Remark.Optional("comment", comment);
        return ActAsync(
            actor,
            [
                .. alarms
                    .DistinctBy(alarm => alarm.Id)
                    .Select(alarm =>
                        (
                            alarm.Id,
                            (AlarmRuleInput)new AlarmRuleInput.Acknowledge(alarm.Id, actor.Name, comment, alarm.Seen)
                        )
                    ),
            ]
        );
    }

    public async Task<AlarmView> ShelveAsync(Actor actor, long id, double seconds, string? reason)
    {
        if (!(seconds >= 1 && seconds <= AlarmRule.LongestShelf.TotalSeconds))
        {
            throw new InvalidInputException(
                "seconds",
                Invariant($"Shelve for 1 to {AlarmRule.LongestShelf.TotalSeconds} seconds (12 hours).")
            );
        }

        var alarm = (
            await ActAsync(
                actor,
                [
                    (
                        id,
                        new AlarmRuleInput.Shelve(
                            id,
                            actor.Name,
                            AlarmRule.Seconds(seconds),
                            Remark.Required("reason", reason)
                        )
                    ),
                ]
            )
        )[0];
        return alarm.State == AlarmState.Shelved
            ? alarm
            : throw new RefusedException(Refusal.Conflict, "This alarm has closed, so there is nothing to shelve.");
    }

    public async Task<AlarmView> UnshelveAsync(Actor actor, long id) =>
        (await ActAsync(actor, [(id, new AlarmRuleInput.Unshelve(id, actor.Name))]))[0];

    /// <summary>All in one commit, and none if any of the alarms does not exist.</summary>
    private async Task<IReadOnlyList<AlarmView>> ActAsync(Actor actor, List<(long Id, AlarmRuleInput Input)> actions)
    {
        actor.Require(Role.Supervisor);
        var before = await FindAsync(actor, actions.Select(action => action.Id));
        await writer.RunAsync(batch =>
            actions.ForEach(action =>
            {
                var watched = batch.ApplyRule(batch.Operators.Require(before[action.Id].Operator), action.Input);
                batch.Audit(actor, Invariant($"{action.Input.GetType().Name}d alarm {action.Id}"), watched.Number);
            })
        );
        var after = await FindAsync(actor, before.Keys);
        return actions.ConvertAll(action => after[action.Id]);
    }

    private async Task<Dictionary<long, AlarmView>> FindAsync(Actor actor, IEnumerable<long> ids)
    {
        Dictionary<long, AlarmView> found = [];
        await using var db = database.Connect();
        foreach (var some in ids.Chunk(500).Select(chunk => chunk.ToList()))
        {
            foreach (var view in await ViewsAsync(db, Visible(actor, db).Where(row => some.Contains(row.Id))))
            {
                found[view.Id] = view;
            }

            if (some.FindIndex(id => !found.ContainsKey(id)) is >= 0 and var missing)
            {
                throw new RefusedException(
                    Refusal.NotFound,
                    $"There is no alarm {some[missing]}. List them at /api/v1/alarms."
                );
            }
        }

        return found;
    }

    private IQueryable<AlarmRow> Visible(Actor actor, MonitorDb db) =>
        board.For(actor).Numbers is { } numbers
            ? db.Alarms.AsNoTracking().Where(row => EF.Parameter(numbers).Contains(row.OperatorId))
            : db.Alarms.AsNoTracking();

    private async Task<List<AlarmView>> ViewsAsync(MonitorDb db, IQueryable<AlarmRow> rows)
    {
        var found = await rows.Join(
                db.Operators,
                row => row.OperatorId,
                owner => owner.Id,
                (row, owner) => new { Row = row, owner.Key }
            )
            .ToListAsync();

        // An operator who registered in the commit that is just being published is not on the board yet.
        return
        [
            .. found
                .OrderByDescending(item => (item.Row.RaisedAt, item.Row.Id))
                .Select(item => board.ByKey(item.Key)?.ViewOf(item.Row))
                .OfType<AlarmView>(),
        ];
    }
}
