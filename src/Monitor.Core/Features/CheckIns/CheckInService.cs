using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;
using QRCoder;

namespace OperatorMonitor.Core.Features.CheckIns;

/// <summary>The site's side of check-ins: the mapping, the links, and who is due.</summary>
internal sealed class CheckInService(
    Database database,
    LiveBoard board,
    WriterLoop writer,
    CatalogService catalog,
    IServerAddresses addresses
)
{
    public CheckInMapping Mapping => board.Catalog.CheckInMapping;

    public Task SaveMappingAsync(Actor actor, CheckInMapping mapping)
    {
        InvalidInputException.ThrowIfAny(mapping.Validate());
        return catalog.ReviseAsync(
            actor,
            RevisionKind.CheckInMapping,
            SiteCatalog.SiteKey,
            JsonSerializer.Serialize(mapping, JsonSerializerOptions.Web)
        );
    }

    /// <summary>Those who are due first.</summary>
    public async Task<IReadOnlyList<CheckInStatus>> ListAsync(Actor actor)
    {
        actor.Require(Role.Supervisor);
        var (now, needed) = (board.At, Mapping.BaselineTests);
        await using var db = database.Connect();
        var links = await (
            from link in db.CheckInLinks
            join owner in db.Operators on link.OperatorId equals owner.Id
            select new
            {
                owner.Key,
                link.AskedAt,
                LastAt = db.CheckIns.Where(row => row.OperatorId == link.OperatorId).Max(row => (DateTime?)row.At),
                LastKr = db
                    .CheckIns.Where(row => row.OperatorId == link.OperatorId)
                    .OrderByDescending(row => row.Id)
                    .Select(row => (double?)row.Kr)
                    .FirstOrDefault(),
                HasBaseline = db
                    .CheckIns.Where(row => row.OperatorId == link.OperatorId && row.InBaseline)
                    .GroupBy(row => row.Device)
                    .Any(tests => tests.Count() >= needed),
            }
        ).ToListAsync();
        return
        [
            .. from link in links
            let watched = board.ByKey(link.Key)
            where watched is not null && board.For(actor).Holds(watched)
            let until = watched.RuleState.CurrentAt(now)?.ExpiresAt
            let due = link.AskedAt is not null
                || (watched.RuleState.Duty == Duty.On && !(until > now + CheckInStatus.Notice))
            orderby due descending, watched.Assignment.Name
            select new CheckInStatus(
                watched.Id.Text,
                watched.Assignment.Name,
                watched.RuleState.Duty,
                link.LastAt,
                link.LastKr,
                until,
                due,
                link.AskedAt,
                link.HasBaseline
            ),
        ];
    }

    /// <summary>Registers the operator if need be. Their earlier link stops working.</summary>
    public async Task<CheckInLink> IssueLinkAsync(Actor actor, string operatorId)
    {
        actor.Require(Role.Admin);
        var (id, secret) = (OperatorId.Parse(operatorId), CredentialStore.NewSecret());
        await writer.RunAsync(batch =>
        {
            // A link is not yet a shift: their first check-in puts them on duty.
            var number = (
                Registration.FindOrRegister(batch, id, Duty.Off)
                ?? throw new RefusedException(Refusal.Conflict, "The site has reached its limit of operators.")
            ).Number;
            batch.Db.CheckInLinks.Where(row => row.OperatorId == number).ExecuteDelete();
            batch.Db.Insert(new CheckInLinkRow(number, CredentialStore.Hash(secret), null));
            batch.Audit(actor, "Issued a check-in link", number);
        });
        var url = $"{addresses.PublicUrl}check-in#{secret}";
        return new CheckInLink(url, PngByteQRCodeHelper.GetQRCode(url, QRCodeGenerator.ECCLevel.M, size: 8));
    }

    public Task RevokeLinkAsync(Actor actor, string operatorId) =>
        ChangeAsync(actor, Role.Admin, operatorId, "Revoked a check-in link", (batch, number) =>
            batch.Db.CheckInLinks.Where(row => row.OperatorId == number).ExecuteDelete()
        );

    public Task ResetBaselineAsync(Actor actor, string operatorId) =>
        ChangeAsync(actor, Role.Admin, operatorId, "Reset a baseline", (batch, number) =>
            batch
                .Db.CheckIns.Where(row => row.OperatorId == number)
                .ExecuteUpdate(set => set.SetProperty(row => row.InBaseline, false))
        );

    public Task AskAsync(Actor actor, string operatorId) =>
        ChangeAsync(actor, Role.Supervisor, operatorId, "Asked for a check-in", (batch, number) =>
            batch
                .Db.CheckInLinks.Where(row => row.OperatorId == number)
                .ExecuteUpdate(set => set.SetProperty(row => row.AskedAt, batch.Now))
        );

    private Task ChangeAsync(Actor actor, Role role, string operatorId, string deed, Action<Batch, int> change)
    {
        actor.Require(role);
        return writer.RunAsync(batch =>
        {
            var watched = board.For(actor).Require(batch, operatorId);
            if (!batch.Db.CheckInLinks.Any(row => row.OperatorId == watched.Number))
            {
                throw new RefusedException(
                    Refusal.NotFound,
                    $"{watched.Assignment.Name} has no check-in link. An administrator can give them one."
                );
            }

            change(batch, watched.Number);
            batch.Audit(actor, deed, watched.Number);
        });
    }
}
