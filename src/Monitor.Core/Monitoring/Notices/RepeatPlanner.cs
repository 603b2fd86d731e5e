using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring.Notices;

/// <summary>
/// Tells a channel again of the alarms that stay unacknowledged. A repeat is written only when it is due, so that its
/// values are fresh. All that it goes by is stored, so a restart changes nothing.
/// </summary>
internal static class RepeatPlanner
{
    public static void Plan(Batch batch)
    {
        foreach (var channel in batch.Catalog.Channels.Values)
        {
            if (channel.Settings.RepeatEverySeconds > 0 && !channel.Settings.IsPausedAt(batch.Now))
            {
                Plan(batch, channel);
            }
        }
    }

    private static void Plan(Batch batch, ChannelView channel)
    {
        var latestToRepeat = batch.Now - AlarmRule.Seconds(channel.Settings.RepeatEverySeconds);
        var alarms = AlarmsWaitingSince(batch, latestToRepeat);
        List<DeliveryRow> repeats = [];
        foreach (var last in LastRowsOf(batch.Db, channel.Id, alarms.Keys))
        {
            // While a notice waits no other is added, so none pile up behind a failing channel.
            if (last.State == DeliveryState.Waiting || last.Reason == NoticeReason.Ended)
            {
                continue;
            }

            var (watched, alarm) = alarms[last.AlarmId!.Value];
            var finishedAt = FinishedAt(last, alarm);

            // A time ahead of the clock says nothing, and early is better than late.
            var isDue = finishedAt <= latestToRepeat || finishedAt > batch.Now;
            if (isDue && RepeatOf(batch, channel, watched, alarm, last) is { } repeat)
            {
                repeats.Add(repeat);
            }
        }

        var areMany = repeats.Count > BurstGathering.MostAlone;
        batch.Db.Deliveries.AddRange(repeats.Select(row => row with { IsOfBurst = areMany }));
    }

    private static Dictionary<long, (WatchedOperator, Alarm)> AlarmsWaitingSince(Batch batch, DateTime latest)
    {
        // The rows that this commit's events have caused cannot be read yet. Their alarms get their turn in a second.
        var changed = batch.Events.Alarms.Select(alarmEvent => alarmEvent.Event.Alarm.Id).ToHashSet();

        Dictionary<long, (WatchedOperator, Alarm)> alarms = [];
        foreach (var watched in batch.Operators.All())
        {
            foreach (var alarm in watched.RuleState.OpenAlarms)
            {
                var hasWaited = alarm.State == AlarmState.Unacknowledged && alarm.WaitingSince <= latest;
                if (hasWaited && !changed.Contains(alarm.Id))
                {
                    alarms[alarm.Id] = (watched, alarm);
                }
            }
        }

        return alarms;
    }

    /// <summary>The channel's last row about each of these alarms that it has one about.</summary>
    private static List<DeliveryRow> LastRowsOf(MonitorDb db, string channel, IEnumerable<long> alarmIds)
    {
        List<DeliveryRow> lastRows = [];
        var ofChannel = db.Deliveries.Where(row => row.Channel == channel && !row.IsOfDeletedChannel);
        foreach (var some in alarmIds.Order().Select(id => (long?)id).Chunk(OutboxRows.IdsPerQuery))
        {
            var lastIds = ofChannel
                .Where(row => some.Contains(row.AlarmId))
                .GroupBy(row => row.AlarmId)
                .Select(rows => rows.Max(row => row.Id));
            lastRows.AddRange(db.Deliveries.Where(row => lastIds.Contains(row.Id)).OrderBy(row => row.AlarmId));
        }

        return lastRows;
    }

    /// <summary>When the notice was sent or given up, by the clock as it is now.</summary>
    private static DateTime FinishedAt(DeliveryRow row, Alarm alarm)
    {
        var logged = row.SentAt ?? row.RetryAt ?? row.DueAt;
        if (Notice.From(row).WaitedSeconds is not { } waited)
        {
            return logged;
        }

        // A clock that is set back takes the start of the alarm's wait with it, but not the times in the log.
        var dueAt = alarm.WaitingSince + AlarmRule.Seconds(waited);
        return TimeMath.Earlier(logged, dueAt + (logged - row.DueAt));
    }

    /// <summary>Null if the channel no longer wants it.</summary>
    private static DeliveryRow? RepeatOf(
        Batch batch,
        ChannelView channel,
        WatchedOperator watched,
        Alarm alarm,
        DeliveryRow last
    )
    {
        var present = Outbox.AsItStands(batch, Outbox.AsShown(batch, watched), alarm);
        var time = new SiteTime(batch.Catalog.Calendar);
        var notice = Notice.Firing(present, NoticeReason.Repeated, batch.Now, time) with
        {
            Call = Notice.From(last).Call,
        };
        return channel.Wants(notice, batch.Room) ? notice.ToDelivery(channel.Id, watched.Number, batch.Now) : null;
    }
}
