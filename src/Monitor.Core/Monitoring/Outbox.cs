using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// Decides who is told of a commit's alarm events, and writes that into the same commit. Only an event can cause a
/// notice, so neither a restart nor a change of settings repeats one.
/// </summary>
internal sealed class Outbox(Batch batch)
{
    private const int AlarmsPerQuery = 500;

    private readonly SiteTime time = new(batch.Catalog.Calendar);
    private readonly NoDataGathering gathering = new(batch);
    private readonly List<ChannelView> channels = [.. batch.Catalog.Channels.Values];
    private readonly List<DeliveryRow> added = [];

    /// <summary>What each channel has been told of each alarm, or is about to be. Oldest first.</summary>
    private readonly Dictionary<(long Alarm, string Channel), List<DeliveryRow>> histories = [];

    public static void Plan(Batch batch)
    {
        if (!batch.Catalog.Channels.IsEmpty && !batch.Events.IsEmpty)
        {
            new Outbox(batch).PlanAll();
        }
    }

    private void PlanAll()
    {
        var moved = OpenAlarmsOfThoseWhoMovedCrew();
        LoadHistories(batch.Events.Alarms.Concat(moved));

        foreach (var alarmEvent in batch.Events.Alarms)
        {
            foreach (var channel in channels)
            {
                Plan(alarmEvent, channel);
            }
        }

        foreach (var alarmEvent in moved)
        {
            PlanForNewCrew(alarmEvent);
        }

        foreach (var (watched, dueBackAt) in batch.Events.DueBack)
        {
            PlanReminder(watched, dueBackAt);
        }

        batch.Db.Deliveries.AddRange(added);
    }

    /// <summary>Each as if it had just been raised.</summary>
    private List<OperatorAlarmEvent> OpenAlarmsOfThoseWhoMovedCrew()
    {
        List<OperatorAlarmEvent> alarmEvents = [];
        foreach (var id in batch.Events.MovedCrew)
        {
            var watched = batch.Operators.Find(id)!;
            var kr = watched.RuleState.CurrentAt(batch.Now)?.Kr;
            foreach (var alarm in watched.RuleState.OpenAlarms)
            {
                var raised = new AlarmEvent(batch.Now, AlarmChange.Raised, alarm, kr, Actor: null, Comment: null);
                alarmEvents.Add(new OperatorAlarmEvent(watched, raised));
            }
        }

        return alarmEvents;
    }

    private void LoadHistories(IEnumerable<OperatorAlarmEvent> alarmEvents)
    {
        var alarmIds = alarmEvents.Select(alarmEvent => (long?)alarmEvent.Event.Alarm.Id).Distinct();
        foreach (var some in alarmIds.Chunk(AlarmsPerQuery))
        {
            var rows = batch.Db.Deliveries.Where(row => some.Contains(row.AlarmId)).OrderBy(row => row.Id);
            foreach (var row in rows)
            {
                HistoryOf(row.AlarmId!.Value, row.Channel).Add(row);
            }
        }
    }

    private List<DeliveryRow> HistoryOf(long alarmId, string channel)
    {
        if (!histories.TryGetValue((alarmId, channel), out var history))
        {
            history = [];
            histories[(alarmId, channel)] = history;
        }

        return history;
    }

    /// <summary>An alarm that still waits is news to the channels of the operator's new crew.</summary>
    private void PlanForNewCrew(OperatorAlarmEvent alarmEvent)
    {
        foreach (var channel in channels)
        {
            var isLimitedToCrews = channel.Settings.Crews is { Count: > 0 };
            var hasNotHeard = HistoryOf(alarmEvent.Event.Alarm.Id, channel.Id).Count == 0;
            if (isLimitedToCrews && hasNotHeard)
            {
                Plan(alarmEvent, channel);
            }
        }
    }

    private void PlanReminder(WatchedOperator watched, DateTime dueBackAt)
    {
        var notice = Notice.DueBack(AsShown(watched), dueBackAt, time);
        foreach (var channel in channels.Where(channel => channel.Settings.Wants(notice)))
        {
            added.Add(notice.ToDelivery(channel.Id, watched.Number, dueBackAt));
        }
    }

    private void Plan(OperatorAlarmEvent alarmEvent, ChannelView channel)
    {
        var change = alarmEvent.Event;
        var shown = alarmEvent with { Operator = AsShown(alarmEvent.Operator) };
        var history = HistoryOf(change.Alarm.Id, channel.Id);
        var withdrawn = WithdrawIfOutdated(history, change);
        var last = history.LastOrDefault();

        DeliveryRow? delivery = null;
        if (change.Change == AlarmChange.Ended)
        {
            delivery = AllClear(shown, channel, last);
        }
        else if (NeedsAnnouncing(change, withdrawn))
        {
            delivery = Announcement(shown, channel, last);
        }

        if (delivery is not null)
        {
            history.Add(delivery);
            added.Add(delivery);
        }
    }

    /// <summary>Takes back the last notice if it is not yet due and this event makes it wrong, and gives it.</summary>
    private DeliveryRow? WithdrawIfOutdated(List<DeliveryRow> history, AlarmEvent change)
    {
        var last = history.LastOrDefault();
        if (last is null)
        {
            return null;
        }

        var isNotYetDue = last.State == DeliveryState.Waiting && last.DueAt > change.At;

        // An all-clear stays true until the condition is back. Any change outdates an announcement.
        var isOutdated = last.Reason != NoticeReason.Ended || change.Change == AlarmChange.RaisedAgain;
        if (!isNotYetDue || !isOutdated)
        {
            return null;
        }

        history.RemoveAt(history.Count - 1);
        var isOfThisCommit = last.Id == 0;
        if (isOfThisCommit)
        {
            added.Remove(last);
        }
        else
        {
            batch.Db.Deliveries.Remove(last);
        }

        return last;
    }

    /// <summary>An all-clear goes where the alarm was announced, whatever the filters say by now.</summary>
    private DeliveryRow? AllClear(OperatorAlarmEvent alarmEvent, ChannelView channel, DeliveryRow? last)
    {
        if (last is null || last.Reason == NoticeReason.Ended)
        {
            return null;
        }

        var change = alarmEvent.Event;
        var dueAt = change.Alarm.Kind == AlarmKind.NoData ? gathering.AllClearDueAt(change) : change.At;
        var notice = Notice.Ended(alarmEvent, last.Severity, time);
        return notice.ToDelivery(channel.Id, alarmEvent.Operator.Number, dueAt);
    }

    private static bool NeedsAnnouncing(AlarmEvent change, DeliveryRow? withdrawn)
    {
        if (change.Alarm.State != AlarmState.Unacknowledged)
        {
            return false;
        }

        if (withdrawn is not null)
        {
            // An announcement that was taken back needs a new one. If it was the all-clear, the channel still has
            // the alarm as firing.
            return withdrawn.Reason != NoticeReason.Ended;
        }

        return change.Change
            is AlarmChange.Raised
                or AlarmChange.RaisedAgain
                or AlarmChange.SeverityRose
                or AlarmChange.Unshelved
                or AlarmChange.ShelfExpired;
    }

    /// <summary>Null if the channel's filters keep it out.</summary>
    private DeliveryRow? Announcement(OperatorAlarmEvent alarmEvent, ChannelView channel, DeliveryRow? last)
    {
        var escalateAfter = AlarmRule.Seconds(channel.Settings.EscalateAfterSeconds);
        var reason = escalateAfter > TimeSpan.Zero ? NoticeReason.Escalated : ReasonFor(alarmEvent.Event.Change);
        var dueAt = AnnouncementDueAt(alarmEvent.Event, escalateAfter, last);
        var notice = Notice.Firing(alarmEvent, reason, dueAt, time);
        if (!channel.Settings.Wants(notice))
        {
            return null;
        }

        return notice.ToDelivery(channel.Id, alarmEvent.Operator.Number, dueAt);
    }

    private DateTime AnnouncementDueAt(AlarmEvent change, TimeSpan escalateAfter, DeliveryRow? last)
    {
        var alarm = change.Alarm;
        var earliest = alarm.Kind == AlarmKind.NoData ? gathering.AlarmDueAt() : change.At;

        // Silences that are gathered into one message escalate together as well.
        var startsWaitingNow = alarm.WaitingSince == change.At;
        var waitingSince = startsWaitingNow ? earliest : alarm.WaitingSince;
        var dueAt = TimeMath.Later(earliest, waitingSince + escalateAfter);

        // It must not overtake the notice before it.
        return last is { State: DeliveryState.Waiting } ? TimeMath.Later(dueAt, last.DueAt) : dueAt;
    }

    private static NoticeReason ReasonFor(AlarmChange change) =>
        change switch
        {
            AlarmChange.SeverityRose => NoticeReason.Worsened,
            AlarmChange.Unshelved or AlarmChange.ShelfExpired => NoticeReason.OffTheShelf,
            _ => NoticeReason.Raised,
        };

    private WatchedOperator AsShown(WatchedOperator watched) =>
        batch.Catalog.Privacy.NotificationPseudonyms ? watched.Masked() : watched;
}
