using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Monitoring.Seats;

/// <summary>Who has sat at one desk from some time on, read from the assignments.</summary>
internal sealed class SeatingHistory
{
    private readonly Desk desk;

    /// <summary>Of everyone who has sat there since, wherever they went next. In the order of writing.</summary>
    private readonly List<Assignment> assignments;
    private readonly List<Timeline<Assignment>> byPerson;
    private readonly Dictionary<int, OperatorId> ids;

    public SeatingHistory(MonitorDb db, Desk desk, DateTime from)
    {
        // Someone may have been seated earlier in this very commit.
        db.SaveChanges();

        var atDesk = db.Assignments.Where(row => row.Desk == desk.Id && !row.IsStandIn);
        var start = atDesk.Where(row => row.At <= from).Max(row => (DateTime?)row.At) ?? from;
        // In time that the clock has repeated, the row with the latest time may not be the last.
        start = db.RepeatedTimes.Where(row => row.From <= start && row.Until >= start).Min(row => (DateTime?)row.From)
            ?? start;

        var sitters = atDesk.Where(row => row.At >= start).Select(row => row.OperatorId).Distinct().ToList();
        var theirs = db.Assignments.Where(row => sitters.Contains(row.OperatorId) && row.At >= start);
        var owners = db.Operators.Where(row => sitters.Contains(row.Id));

        this.desk = desk;
        assignments = [.. theirs.OrderBy(row => row.Id)];
        byPerson =
        [
            .. assignments.GroupBy(row => row.OperatorId).Select(own => new Timeline<Assignment>(own, row => row.At)),
        ];
        ids = owners.ToDictionary(row => row.Id, row => OperatorId.Restore(row.Text, row.Key));
    }

    /// <summary>Null if nobody sat there, or someone who has been erased.</summary>
    public OperatorId? OccupantAt(DateTime time)
    {
        var seated = byPerson.Select(own => own.At(time)).LastOrDefault(row => row?.Desk == desk.Id);
        return seated is not null && ids.TryGetValue(seated.OperatorId, out var id) ? id : null;
    }

    /// <summary>Whether someone has sat down or got up there after this time.</summary>
    public bool HasChangedAfter(DateTime time)
    {
        var then = OccupantAt(time);
        return assignments.Exists(row => row.At > time && OccupantAt(row.At) != then);
    }

    /// <summary>When the desk fell empty by itself. Null if anyone sat down after this time, or a supervisor emptied it.</summary>
    public DateTime? OnlyVacatedAfter(DateTime time)
    {
        var then = OccupantAt(time);
        var changes = assignments.FindAll(row => row.At > time && OccupantAt(row.At) != then);
        var stayedEmpty = changes.TrueForAll(row => OccupantAt(row.At) is null);
        return stayedEmpty && changes is [{ By: null } first, ..] ? first.At : null;
    }
}
