using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>
/// Keeps the result of each channel's last attempt, so that the screens can say which ones are failing.
/// </summary>
internal static class ChannelHealth
{
    /// <summary>
    /// False if it has been deleted or saved anew since it was read. An attempt at it then says nothing of the channel
    /// that has its id now.
    /// </summary>
    public static bool IsUnchanged(Batch batch, ChannelView attempted)
    {
        // Each saving seals the address anew, and no two seals are alike.
        var present = batch.Catalog.Channels.GetValueOrDefault(attempted.Id);
        return present?.Row.Sealed == attempted.Row.Sealed;
    }

    /// <param name="fault">Null if the attempt went well.</param>
    public static void Record(Batch batch, string id, string? fault)
    {
        // The channel may have been deleted during the attempt.
        var channel = batch.Catalog.Channels.GetValueOrDefault(id);
        if (channel is null || channel.Fault == fault)
        {
            return;
        }

        DateTime? since = fault is null ? null : channel.FailingSince ?? batch.Now;
        var stored = batch.Db.Channels.Where(row => row.Id == id);
        stored.ExecuteUpdate(set =>
        {
            set.SetProperty(row => row.Fault, fault);
            set.SetProperty(row => row.FailingSince, since);
        });

        var changed = channel with { Fault = fault, FailingSince = since };
        batch.Catalog = batch.Catalog with { Channels = batch.Catalog.Channels.SetItem(id, changed) };
    }

    /// <param name="outageSince">Null once it has had its all-clear.</param>
    public static void RecordTold(Batch batch, ChannelView told, DateTime? outageSince)
    {
        var channel = batch.Catalog.Channels.GetValueOrDefault(told.Id);
        if (channel is null || channel.Row.Incarnation != told.Row.Incarnation)
        {
            return;
        }

        var stored = batch.Db.Channels.Where(row => row.Id == channel.Id);
        stored.ExecuteUpdate(set => set.SetProperty(row => row.ToldOfOutageSince, outageSince));

        var changed = channel with { Row = channel.Row with { ToldOfOutageSince = outageSince } };
        batch.Catalog = batch.Catalog with { Channels = batch.Catalog.Channels.SetItem(channel.Id, changed) };
    }
}
