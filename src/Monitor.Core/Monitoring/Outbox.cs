using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// Decides who is told of a commit's alarm events, and writes that into the same commit. Only an event can cause a
/// notice, so neither a restart nor a change of settings repeats one.
/// </summary>
internal sealed class Outbox(Batch batch, SiteTime time)
{
    private static readonly TimeSpan LongestWaitForOthers = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan WaitForOthersToResume = TimeSpan.FromSeconds(15);

    /// <summary>Data that has come and gone before must stay this long to be called back, or each gap would be two messages.</summary>
    private static readonly TimeSpan WaitForSteadyData = TimeSpan.FromMinutes(2);
    private readonly List<ChannelView> channels = [.. batch.Catalog.Channels.Values];
    private DateTime? silenceKnownAt,
        resumptionKnownAt;

    public static void Plan(Batch batch, SiteTime time)
    {
        if (!batch.Catalog.Channels.IsEmpty && !batch.Events.IsEmpty)
        {
            new Outbox(batch, time).Plan();
        }
    }

    private void Plan()
    {
        // An alarm that still waits is news to the channels of the operator's new crew.
        List<OperatorAlarmEvent> moved =
        [
            .. from watched in batch.Events.MovedCrew.Select(id => batch.Operators.Find(id)!)
            from alarm in watched.RuleState.OpenAlarms
            select new OperatorAlarmEvent(
                watched,
                new AlarmEvent(
                    batch.Now,
                    AlarmChange.Raised,
                    alarm,
                    watched.RuleState.CurrentAt(batch.Now)?.Kr,
                    null,
                    null
                )
            ),
        ];
        var ids = batch
            .Events.Alarms.Concat(moved)
            .Select(alarmEvent => (long?)alarmEvent.Event.Alarm.Id)
            .Distinct()
            .ToList();
        var told = ids.Chunk(500)
            .SelectMany(some =>
                batch.Db.Deliveries.Where(row => some.Contains(row.AlarmId)).OrderBy(row => row.Id).ToList()
            )
            .GroupBy(row => (row.AlarmId, row.Channel))
            .ToDictionary(group => group.Key, group => group.ToList());
        List<DeliveryRow> added = [];
        foreach (var (index, alarmEvent) in batch.Events.Alarms.Concat(moved).Index())
        {
            foreach (var channel in channels)
            {
                var key = ((long?)alarmEvent.Event.Alarm.Id, channel.Id);
                var history = told.TryGetValue(key, out var rows) ? rows : told[key] = [];
                if (
                    (index < batch.Events.Alarms.Count || (history.Count == 0 && channel.Settings.Crews is [_, ..]))
                    && Decide(
                        alarmEvent with
                        {
                            Operator = Shown(alarmEvent.Operator),
                        },
                        channel,
                        history,
                        Withdraw(history, alarmEvent.Event, added)
                    )
                        is { } delivery
                )
                {
                    history.Add(delivery);
                    added.Add(delivery);
                }
            }
        }

        added.AddRange(
            from due in batch.Events.DueBack
            let notice = Notice.DueBack(Shown(due.Operator), due.At, time)
            from channel in channels
            where channel.Settings.Wants(notice)
            select notice.ToDelivery(channel.Id, due.Operator.Number, due.At)
        );
        batch.Db.Deliveries.AddRange(added);
    }

    private WatchedOperator Shown(WatchedOperator watched) =>
        batch.Catalog.Privacy.NotificationPseudonyms ? watched.Masked() : watched;

    /// <summary>Takes back a notice that is not yet due and that this event makes wrong, and gives it.</summary>
    private DeliveryRow? Withdraw(List<DeliveryRow> history, AlarmEvent change, List<DeliveryRow> added)
    {
        if (
            history is not [.., { State: DeliveryState.Waiting } last]
            || last.DueAt <= change.At
            || (last.Reason == NoticeReason.Ended && change.Change != AlarmChange.RaisedAgain)
        )
        {
            return null;
        }

        history.RemoveAt(history.Count - 1);
        if (last.Id == 0)
        {
            added.Remove(last);
        }
        else
        {
            batch.Db.Deliveries.Remove(last);
        }

        return last;
    }

    private DeliveryRow? Decide(
        OperatorAlarmEvent alarmEvent,
        ChannelView channel,
        List<DeliveryRow> history,
        DeliveryRow? withdrawn
    )
    {
        var (change, alarm) = (alarmEvent.Event, alarmEvent.Event.Alarm);
        var last = history.LastOrDefault();
        if (change.Change == AlarmChange.Ended)
        {
            // An all-clear goes where the alarm was announced, whatever the filters say by now.
            var due =
                alarm.Kind != AlarmKind.NoData ? change.At
                : alarm.BeganAt > alarm.RaisedAt ? change.At + WaitForSteadyData
                : resumptionKnownAt ??= ResumptionKnownAt(latest: batch.Now + WaitForOthersToResume);
            return last is { Reason: not NoticeReason.Ended }
                ? Notice.Ended(alarmEvent, last.Severity, time).ToDelivery(channel.Id, alarmEvent.Operator.Number, due)
                : null;
        }

        var callsForAttention =
            change.Change
            is AlarmChange.Raised
                or AlarmChange.RaisedAgain
                or AlarmChange.SeverityRose
                or AlarmChange.Unshelved
                or AlarmChange.ShelfExpired;
        if (
            alarm.State != AlarmState.Unacknowledged
            || !(callsForAttention || withdrawn is not null)
            || withdrawn?.Reason == NoticeReason.Ended
        )
        {
            return null;
        }

        var delay = AlarmRule.Seconds(channel.Settings.EscalateAfterSeconds);
        var reason =
            delay > TimeSpan.Zero ? NoticeReason.Escalated
            : change.Change == AlarmChange.SeverityRose ? NoticeReason.Worsened
            : change.Change is AlarmChange.Unshelved or AlarmChange.ShelfExpired ? NoticeReason.OffTheShelf
            : NoticeReason.Raised;
        var known = alarm.Kind == AlarmKind.NoData ? silenceKnownAt ??= SilenceKnownAt() : change.At;
        var dueAt = new[]
        {
            known,
            (alarm.WaitingSince == change.At ? known : alarm.WaitingSince) + delay,
            last is { State: DeliveryState.Waiting } ? last.DueAt : default,
        }.Max();
        var notice = Notice.Firing(alarmEvent, reason, dueAt, time);
        return channel.Settings.Wants(notice) ? notice.ToDelivery(channel.Id, alarmEvent.Operator.Number, dueAt) : null;
    }

    /// <summary>Others who are well on their way to silence will be told of in the same message. A lone silence waits for nobody.</summary>
    private DateTime SilenceKnownAt() =>
        batch
            .Operators.All()
            .Select(watched => watched.RuleState is { Duty: Duty.On } watch ? watch.CurrentAt(batch.Now) : null)
            .Where(reading =>
                reading is { } current
                && current.ExpiresAt - batch.Now is var left
                && left <= LongestWaitForOthers
                && left <= batch.Now - current.Ts
            )
            .Max(reading => reading?.ExpiresAt)
        ?? batch.Now;

    /// <summary>Workstations come back one by one after an outage, so their all-clears gather for a moment.</summary>
    private DateTime ResumptionKnownAt(DateTime latest) =>
        batch
            .Db.Deliveries.Where(row =>
                row.State == DeliveryState.Waiting
                && row.Kind == NoticeKind.NoData
                && row.Reason == NoticeReason.Ended
                && row.DueAt > batch.Now
                && row.DueAt <= latest
            )
            .Max(row => (DateTime?)row.DueAt)
        ?? (
            batch.Operators.All().Count(watched => watched.RuleState.NoDataAlarm is { EndedAt: null })
            >= NoDataGroup.Fewest - 1
                ? latest
                : batch.Now
        );
}
