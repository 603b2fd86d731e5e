using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Shifts;

/// <summary>The schedule, the list of shifts, and the notes that one shift leaves for the next.</summary>
internal sealed class ShiftService(Database database, LiveBoard board, WriterLoop writer, CatalogService catalog)
{
    private const int LongestNote = 4000;

    /// <summary>Newest first, from the one that is running.</summary>
    public async Task<Page<ShiftSummary>> ListAsync(Actor actor, PageRequest page)
    {
        await using var db = database.Connect();

        // The list goes back to the first reading, or to the running shift on a new site.
        var first = await db.Readings.MinAsync(row => (long?)row.Id) is { } key
            ? UnixTime.FromUnixMs(ReadingKey.Ts(key))
            : board.At;
        var from = Cursor.Time(page) is { } before && before < board.At ? before.AddMilliseconds(-1) : board.At;
        var shifts = Cursor.Page(
            board.Catalog.Calendar.ShiftsBackFrom(from).TakeWhile(shift => shift.End > first),
            page,
            shift => shift.Start.ToUnixMs()
        );
        var visible = board.For(actor).Numbers is { } numbers
            ? db.Alarms.Where(row => EF.Parameter(numbers).Contains(row.OperatorId))
            : db.Alarms;
        return await Task.Run(() =>
            shifts.Select(shift =>
            {
                var (firstKey, endKey) = (
                    ReadingKey.Of(0, shift.Start.ToUnixMs()),
                    ReadingKey.Of(0, shift.End.ToUnixMs())
                );
                var signed = db
                    .Handovers.Where(row => row.ShiftStart == shift.Start)
                    .AsEnumerable()
                    .Where(note => note.IsVisibleTo(actor))
                    .Select(row => row.SignedAt != null)
                    .ToList();
                var alarms = visible.Count(row => row.RaisedAt >= shift.Start && row.RaisedAt < shift.End);
                return new ShiftSummary(
                    shift.Name!,
                    shift.Start,
                    shift.End,
                    alarms,
                    db.Readings.Any(row => row.Id >= firstKey && row.Id < endKey),
                    signed.Count,
                    signed.Count(isSigned => !isSigned)
                );
            })
        );
    }

    public Task SaveScheduleAsync(Actor actor, Schedule schedule)
    {
        InvalidInputException.ThrowIfAny(schedule.Validate());
        return catalog.ReviseAsync(
            actor,
            RevisionKind.Schedule,
            SiteCatalog.SiteKey,
            JsonSerializer.Serialize(schedule, JsonSerializerOptions.Web)
        );
    }

    /// <param name="during">Any time in the shift that the note is from.</param>
    public Task<Handover> WriteHandoverAsync(Actor actor, DateTime during, string? note)
    {
        actor.Require(Role.Supervisor);
        note = Remark.Required("note", note, LongestNote);
        return writer.RunAsync(batch =>
        {
            var shift = during <= batch.Now ? batch.Catalog.Calendar.ShiftsBackFrom(during).FirstOrDefault() : null;
            var handover = batch.Db.Insert(
                shift is null
                    ? throw new InvalidInputException("shift", "Give a time in a shift that has begun.")
                    : new Handover(shift.Start, shift.End, batch.Now, actor.Name, note) { Crews = [.. actor.Crews] }
            );
            batch.Audit(actor, "Left a handover note");
            batch.Catalog = batch.Catalog with { UnsignedHandovers = batch.Catalog.UnsignedHandovers.Add(handover) };
            return handover;
        });
    }

    /// <summary>If someone else was first, theirs is the signature.</summary>
    public Task<Handover> SignHandoverAsync(Actor actor, long id)
    {
        actor.Require(Role.Supervisor);
        return writer.RunAsync(batch =>
        {
            var handover =
                batch.Db.Handovers.FirstOrDefault(row => row.Id == id) is { } found && found.IsVisibleTo(actor)
                    ? found
                    : throw new RefusedException(Refusal.NotFound, $"There is no handover note {id}.");
            if (handover.SignedAt is not null)
            {
                return handover;
            }

            if (!handover.AwaitsSignatureOf(actor.Name, batch.Now))
            {
                throw new RefusedException(Refusal.Conflict, "This is your own note. The next supervisor signs it.");
            }

            batch
                .Db.Handovers.Where(row => row.Id == id)
                .ExecuteUpdate(set =>
                    set.SetProperty(row => row.SignedBy, actor.Name).SetProperty(row => row.SignedAt, batch.Now)
                );
            batch.Catalog = batch.Catalog with
            {
                UnsignedHandovers = batch.Catalog.UnsignedHandovers.RemoveAll(other => other.Id == id),
            };
            batch.Audit(actor, "Signed a handover note");
            return handover with { SignedBy = actor.Name, SignedAt = batch.Now };
        });
    }
}
