using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>Administrators' work on channels, and the delivery log.</summary>
internal sealed class ChannelService(
    Database database,
    LiveBoard board,
    WriterLoop writer,
    ChannelSecretProtector secrets,
    NotificationSender sender,
    TimeProvider clock
)
{
    private const int MostChannels = 100;

    public static void RecordHealth(Batch batch, string id, string? fault)
    {
        if (batch.Catalog.Channels.GetValueOrDefault(id) is not { } channel || channel.Fault == fault)
        {
            return;
        }

        var since = fault is null ? (DateTime?)null : channel.FailingSince ?? batch.Now;
        batch
            .Db.Channels.Where(row => row.Id == id)
            .ExecuteUpdate(set => set.SetProperty(row => row.Fault, fault).SetProperty(row => row.FailingSince, since));
        batch.Catalog = batch.Catalog with
        {
            Channels = batch.Catalog.Channels.SetItem(id, channel with { Fault = fault, FailingSince = since }),
        };
    }

    public IReadOnlyList<ChannelView> List(Actor actor)
    {
        actor.Require(Role.Admin);
        return [.. board.Catalog.Channels.Values];
    }

    public ChannelView Get(Actor actor, string id) =>
        List(actor).FirstOrDefault(channel => channel.Id.Equals(id, StringComparison.OrdinalIgnoreCase))
        ?? throw new RefusedException(
            Refusal.NotFound,
            $"There is no channel '{Excerpt.Of(id)}'. List them at /api/v1/channels."
        );

    public async Task<ChannelView> SaveAsync(Actor actor, string id, ChannelSettings settings)
    {
        actor.Require(Role.Admin);
        InvalidInputException.ThrowIfAny(Names.CheckId("id", id));
        id = Names.Key(id);
        var whole = Complete(
            settings,
            board.Catalog.Channels.GetValueOrDefault(id) is { } stored ? secrets.Open(stored) : null
        );
        var row = new ChannelRow(
            id,
            JsonSerializer.Serialize(whole with { Url = null, Secret = null }, ApiJson.Options),
            secrets.Seal(whole),
            whole.Destination(),
            whole.Secret is not null
        );
        return await writer.RunAsync(batch =>
        {
            InvalidInputException.ThrowIfAny(ChannelRules.Check(whole, sender.TransportOf(whole), batch.Catalog));
            if (batch.Catalog.Channels.Remove(id).Count >= MostChannels)
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"A site has at most {MostChannels} channels. Delete one first."
                );
            }

            batch.Db.Channels.Where(old => old.Id == id).ExecuteDelete();
            batch.Db.Insert(row);
            batch.Audit(actor, $"Saved the channel '{id}', which goes to {whole.Destination()}");

            // What was waiting for a broken address goes to the mended one at once.
            batch
                .Db.Deliveries.Where(waiting => waiting.State == DeliveryState.Waiting && waiting.Channel == id)
                .ExecuteUpdate(set => set.SetProperty(waiting => waiting.RetryAt, (DateTime?)null));
            var saved = ChannelView.From(row);
            batch.Catalog = batch.Catalog with { Channels = batch.Catalog.Channels.SetItem(id, saved) };
            return saved;
        });
    }

    public Task DeleteAsync(Actor actor, string id)
    {
        id = Get(actor, id).Id;
        return writer.RunAsync(batch =>
        {
            batch.Db.Channels.Where(row => row.Id == id).ExecuteDelete();
            batch
                .Db.Deliveries.Where(row => row.State == DeliveryState.Waiting && row.Channel == id)
                .ExecuteUpdate(set =>
                    set.SetProperty(row => row.State, DeliveryState.Failed)
                        .SetProperty(row => row.Fault, $"{actor.Name} deleted the channel.")
                );
            batch.Catalog = batch.Catalog with { Channels = batch.Catalog.Channels.Remove(id) };
            batch.Audit(actor, $"Deleted the channel '{id}'");
        });
    }

    /// <summary>Sends a test message now, ahead of any that wait.</summary>
    public async Task<DeliveryView> TestAsync(Actor actor, string id)
    {
        id = Get(actor, id).Id;
        var notice = new Notice(
            NoticeKind.System,
            NoticeReason.Test,
            Severity.Warning,
            "Test from Operator Monitor",
            $"{actor.Name} is testing the channel '{id}'. Nothing is wrong.",
            clock.Now()
        );
        var outcome = await sender.SendAsync(id, Guid.NewGuid().ToString("N"), [notice], CancellationToken.None);
        return await writer.RunAsync(batch =>
        {
            RecordHealth(batch, id, outcome.Fault);
            var state = outcome.Arrived ? DeliveryState.Sent : DeliveryState.Failed;
            var row = notice.ToDelivery(id, null, notice.StartsAt) with
            {
                State = state,
                Attempts = 1,
                SentAt = outcome.Arrived ? batch.Now : null,
                Fault = outcome.Fault,
            };
            batch.Db.Insert(row);
            return DeliveryView.From(row);
        });
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<DeliveryView>> DeliveriesAsync(Actor actor, string? channelId, PageRequest page)
    {
        actor.RequireWholeSite(Role.Supervisor);
        var (before, channel) = (Cursor.Number(page) ?? long.MaxValue, channelId?.ToLowerInvariant());
        await using var db = database.Connect();
        var rows = await db
            .Deliveries.AsNoTracking()
            .Where(row => row.Id < before && (channel == null || row.Channel == channel))
            .OrderByDescending(row => row.Id)
            .Take(page.Limit + 1)
            .ToListAsync();
        return Cursor.Page(rows, page, row => row.Id).Select(DeliveryView.From);
    }

    /// <summary>Fills in the URL and secret that were left out. A stored secret never follows a channel to another host.</summary>
    private static ChannelSettings Complete(ChannelSettings given, ChannelSettings? stored)
    {
        stored = stored?.Type == given.Type ? stored : null;
        var whole = given with
        {
            Url = string.IsNullOrWhiteSpace(given.Url) ? stored?.Url : given.Url.Trim(),
            Host = given.Host?.Trim(),
        };
        if (given.Secret is null && stored?.Secret is not null && stored.Destination() != whole.Destination())
        {
            throw new InvalidInputException("secret", "The host has changed, so enter the secret again, or remove it.");
        }

        return whole with
        {
            Secret = (given.Secret ?? stored?.Secret) is [_, ..] secret ? secret : null,
        };
    }
}
