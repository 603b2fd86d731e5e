using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Handling;

namespace OperatorMonitor.Core.Monitoring.Notices;

/// <summary>
/// The delivery rows that one commit's events bear on, with the commit's own changes on top: all those of the events'
/// alarms, and the waiting all-clears of their operators.
/// </summary>
internal sealed class OutboxRows(MonitorDb db)
{
    public const int IdsPerQuery = 500;

    private readonly List<DeliveryRow> added = [];

    /// <summary>The rows of any one alarm are oldest first.</summary>
    private readonly Dictionary<(int? Operator, string Channel), List<DeliveryRow>> byOperator = [];

    public void Load(IReadOnlyList<OperatorAlarmEvent> alarmEvents)
    {
        var alarmIds = alarmEvents.Select(alarmEvent => (long?)alarmEvent.Event.Alarm.Id).ToHashSet();
        foreach (var some in alarmIds.Chunk(IdsPerQuery))
        {
            var ofAlarms = db.Deliveries.Where(row => some.Contains(row.AlarmId) && !row.IsOfDeletedChannel);
            Keep(ofAlarms.OrderBy(row => row.Id));
        }

        var numbers = alarmEvents.Select(alarmEvent => (int?)alarmEvent.Operator.Number).Distinct();
        var allClears = db.Deliveries.Where(row =>
            row.State == DeliveryState.Waiting && row.Reason == NoticeReason.Ended
        );
        foreach (var some in numbers.Chunk(IdsPerQuery))
        {
            var ofOperators = allClears.Where(row => some.Contains(row.OperatorId)).AsEnumerable();
            Keep(ofOperators.Where(row => !alarmIds.Contains(row.AlarmId)));
        }
    }

    /// <summary>What the channel has been told of the event's alarm, or is about to be. Oldest first.</summary>
    public List<DeliveryRow> HistoryOf(OperatorAlarmEvent alarmEvent, string channel) =>
        About(alarmEvent.Operator.Number, channel).FindAll(row => row.AlarmId == alarmEvent.Event.Alarm.Id);

    public List<DeliveryRow> WaitingAllClears(WatchedOperator watched, string channel) =>
        About(watched.Number, channel)
            .FindAll(row => row is { State: DeliveryState.Waiting, Reason: NoticeReason.Ended });

    public void Add(DeliveryRow row)
    {
        About(row.OperatorId, row.Channel).Add(row);
        added.Add(row);
    }

    public void Withdraw(DeliveryRow row)
    {
        var rows = About(row.OperatorId, row.Channel);
        rows.RemoveAt(PlaceOf(row, rows));
        if (IsOfThisCommit(row))
        {
            added.RemoveAt(PlaceOf(row, added));
        }
        else
        {
            db.Deliveries.Where(stored => stored.Id == row.Id).ExecuteDelete();
        }
    }

    /// <summary>The row keeps its id, and so its place among those that are due at the same time.</summary>
    public void Amend(DeliveryRow row, Notice notice, DateTime dueAt)
    {
        var amended = row with { Content = notice.ToJson(), DueAt = dueAt };
        if (amended == row)
        {
            return;
        }

        var rows = About(row.OperatorId, row.Channel);
        rows[PlaceOf(row, rows)] = amended;
        if (IsOfThisCommit(row))
        {
            added[PlaceOf(row, added)] = amended;
            return;
        }

        db.Deliveries.Where(stored => stored.Id == row.Id)
            .ExecuteUpdate(set =>
            {
                set.SetProperty(stored => stored.Content, amended.Content);
                set.SetProperty(stored => stored.DueAt, dueAt);
            });
    }

    public void Save() => db.Deliveries.AddRange(added);

    private static bool IsOfThisCommit(DeliveryRow row) => row.Id == 0;

    /// <summary>By reference, since two rows that have no id yet can be equal.</summary>
    private static int PlaceOf(DeliveryRow row, List<DeliveryRow> rows) =>
        rows.FindLastIndex(other => ReferenceEquals(other, row));

    private void Keep(IEnumerable<DeliveryRow> rows)
    {
        foreach (var row in rows)
        {
            About(row.OperatorId, row.Channel).Add(row);
        }
    }

    private List<DeliveryRow> About(int? number, string channel)
    {
        if (!byOperator.TryGetValue((number, channel), out var rows))
        {
            rows = [];
            byOperator[(number, channel)] = rows;
        }

        return rows;
    }
}
