using System.Text.Json;
using Microsoft.Extensions.Hosting;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Analyses;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Privacy;

/// <summary>What administrators do about personal data: set its limits, read the audit log, hand over all about one operator, or erase it.</summary>
internal sealed class PrivacyService(
    Database database,
    LiveBoard board,
    WriterLoop writer,
    CatalogService catalog,
    RetentionSweeper sweeper,
    AuditLog audit,
    IHostApplicationLifetime lifetime
)
{
    public Task SaveAsync(Actor actor, PrivacySettings settings)
    {
        InvalidInputException.ThrowIfAny(settings.Validate());
        return catalog.ReviseAsync(
            actor,
            RevisionKind.Privacy,
            SiteCatalog.SiteKey,
            JsonSerializer.Serialize(settings, JsonSerializerOptions.Web)
        );
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<AuditView>> AuditAsync(Actor actor, string? operatorId, PageRequest page)
    {
        actor.Require(Role.Admin);
        var (before, only) = (
            Cursor.Number(page) ?? long.MaxValue,
            string.IsNullOrEmpty(operatorId) ? (int?)null : board.Require(operatorId).Number
        );
        await using var db = database.Connect();
        var rows = await db
            .Audit.AsNoTracking()
            .Where(row => row.Id < before && (only == null || row.OperatorId == only))
            .OrderByDescending(row => row.Id)
            .Take(page.Limit + 1)
            .Select(row => new
            {
                Row = row,
                Text = db
                    .Operators.Where(owner => owner.Id == row.OperatorId)
                    .Select(owner => owner.Text)
                    .FirstOrDefault(),
            })
            .ToListAsync();
        return Cursor
            .Page(rows, page, item => item.Row.Id)
            .Select(item => new AuditView(
                item.Row.At,
                item.Row.By,
                item.Row.Action,
                item.Text ?? (item.Row.OperatorId is { } number ? WatchedOperator.PseudonymOf(number) : null)
            ));
    }

    /// <summary>Every row that is kept about them, as one document.</summary>
    /// <param name="write">Serialises the document. Its readings are read as they are written, so it must not be kept.</param>
    public async Task ExportAsync(Actor actor, string operatorId, Func<object, Task> write)
    {
        actor.Require(Role.Admin);
        var watched = board.Require(operatorId);
        var number = watched.Number;
        audit.Record(actor.Name, "Exported everything about an operator", number);
        await using var db = database.Connect();
        db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        using var readings = new ReadingReader(db);
        var everything = new
        {
            Operator = watched.ViewAt(board.At),
            Assignments = db.Assignments.Where(row => row.OperatorId == number).ToList(),
            Duty = db.DutyChanges.Where(row => row.OperatorId == number).ToList(),
            ImportedStints = db.ImportedDutyPeriods.Where(row => row.OperatorId == number).ToList(),
            AlarmEvents = db
                .AlarmEvents.Where(row => row.OperatorId == number)
                .AsEnumerable()
                .Select(AlarmEventView.From)
                .ToList(),
            Interventions = db.Interventions.Where(row => row.OperatorId == number).ToList(),
            CheckIns = db.CheckIns.Where(row => row.OperatorId == number).ToList(),
            Profile = OperatorProfile.From(db.Profiles.Find(number)),
            Notifications = db
                .Deliveries.Where(row => row.OperatorId == number)
                .AsEnumerable()
                .Select(row => new
                {
                    row.Channel,
                    row.State,
                    row.SentAt,
                    Notice = Notice.From(row),
                })
                .ToList(),
            Rejections = RejectionsOf(db, watched),
            Audit = db.Audit.Where(row => row.OperatorId == number).ToList(),
            Readings = readings
                .OldestFirst(number, default)
                .Select(reading => new
                {
                    reading.Ts,
                    reading.Kr,
                    reading.ValidSeconds,
                    reading.ArrivedAt,
                    reading.Source,
                }),
        };
        await write(everything);
    }

    /// <summary>Ends when nothing of theirs is left in the database.</summary>
    public async Task EraseAsync(Actor actor, string operatorId)
    {
        actor.Require(Role.Admin);
        await using var db = database.Connect();
        var rejections = RejectionsOf(db, board.Require(operatorId)).ConvertAll(row => row.Id);
        await writer.RunAsync(batch =>
        {
            var watched = batch.Operators.Require(operatorId);
            if (watched.RuleState.Duty != Duty.Off)
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"{watched.Assignment.Name} is being watched. Stop their agent and sign them off first."
                );
            }

            // What could still reach anyone goes now. The housekeeper takes the rest.
            var (number, pseudonym) = (watched.Number, WatchedOperator.PseudonymOf(watched.Number));
            var names = batch.Db.Assignments.Where(row => row.OperatorId == number).Select(row => row.Name);
            batch
                .Db.Interventions.Where(row => names.Contains(row.RelievedBy))
                .ExecuteUpdate(set => set.SetProperty(row => row.RelievedBy, pseudonym));
            batch
                .Db.Deliveries.Where(row => row.State == DeliveryState.Waiting && row.OperatorId == number)
                .ExecuteDelete();
            batch.Db.Rejections.Where(row => EF.Parameter(rejections).Contains(row.Id)).ExecuteDelete();

            // Their number is never used again, so the rows that are left belong to nobody until they are swept.
            batch.Db.Operators.Where(row => row.Id == number).ExecuteDelete();
            batch.Forget(watched);
            batch.Audit(actor, "Erased an operator", number);
        });
        await sweeper.SweepAsync(lifetime.ApplicationStopping);
    }

    private static List<RejectionRow> RejectionsOf(MonitorDb db, WatchedOperator watched) =>
        [
            .. db
                .Rejections.AsNoTracking()
                .AsEnumerable()
                .Where(row =>
                    row.Topic.Split('/') is [_, var id, ..]
                    && OperatorId.TryParse(id, out var parsed, out _)
                    && parsed.Key == watched.Id.Key
                ),
        ];
}
