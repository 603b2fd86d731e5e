using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Monitoring.Seats;

internal static class DeskRegistration
{
    public static readonly string SiteIsFull = Invariant(
        $"This site has reached its limit of {SiteLimits.MaxDesks:N0} desks. Delete those that are not in use."
    );

    /// <summary>Finds the desk, or registers an unknown one with no settings of its own. Null once the site is full.</summary>
    public static Desk? FindOrRegister(Batch batch, DeskId id)
    {
        if (batch.Catalog.Desks.TryGetValue(id.Key, out var known))
        {
            return known.Value;
        }

        if (batch.Catalog.Desks.Count >= SiteLimits.MaxDesks)
        {
            return null;
        }

        var desk = new Desk(id.Text, Name: id.Text);
        Save(batch, desk, by: null);
        return desk;
    }

    public static void Save(Batch batch, Desk desk, string? by)
    {
        var json = JsonSerializer.Serialize(desk, JsonSerializerOptions.Web);
        var revision = batch.Db.Insert(new Revision(RevisionKind.Desk, Names.Key(desk.Id), batch.Now, by, json));
        var seats = batch.Room.Seats;
        var seat = seats.GetValueOrDefault(desk.Id, new Seat(Occupant: null, batch.Now));
        batch.Catalog = batch.Catalog.With(revision);
        batch.Room = batch.Room with { Seats = seats.SetItem(desk.Id, seat) };
    }
}
