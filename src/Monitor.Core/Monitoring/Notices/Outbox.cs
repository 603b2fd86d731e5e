using System.Diagnostics.CodeAnalysis;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring.Notices;

/// <summary>
/// Decides who is told of a commit's alarm events, and writes that into the same commit. Only an event can cause a
/// notice here, so neither a restart nor a change of settings repeats one.
/// </summary>
/// <remarks>
/// Once nothing waits for a channel, its last word about each operator must be true. So an event also withdraws, moves
/// or rewords the notices about its operator that still wait.
/// </remarks>
internal sealed class Outbox(Batch batch)
{
    private readonly SiteTime time = new(batch.Catalog.Calendar);
    private readonly NoDataGathering gathering = new(batch);
    private readonly BurstGathering bursts = new(batch.Db);
    private readonly List<ChannelView> channels = [.. batch.Catalog.Channels.Values];
    private readonly OutboxRows rows = new(batch.Db);

    public static void Plan(Batch batch)
    {
        if (!batch.Catalog.Channels.IsEmpty && !batch.Events.IsEmpty)
        {
            new Outbox(batch).PlanAll();
        }
    }

    /// <summary>An open alarm with the operator's present values, as if it had just been raised.</summary>
    public static OperatorAlarmEvent AsItStands(Batch batch, WatchedOperator watched, Alarm alarm)
    {
        var kr = watched.RuleState.CurrentAt(batch.Now)?.Kr;
        var raised = new AlarmEvent(batch.Now, AlarmChange.Raised, alarm, kr, Actor: null, Comment: null);
        return new OperatorAlarmEvent(watched, raised);
    }

    public static WatchedOperator AsShown(Batch batch, WatchedOperator watched) =>
        batch.Catalog.Privacy.NotificationPseudonyms ? watched.Masked() : watched;

    private void PlanAll()
    {
        var moved = OpenAlarmsOf(batch.Events.MovedCrew.Select(id => batch.Operators.Find(id)!));
        var newPhones = channels.FindAll(channel =>
            channel.IsPhone && batch.Events.NewListeners.Contains(channel.Row.UserId!)
        );
        var allOpen = newPhones.Count > 0 ? OpenAlarmsOf(batch.Operators.All()) : [];
        rows.Load([.. batch.Events.Alarms, .. moved, .. allOpen]);

        foreach (var alarmEvent in batch.Events.Alarms)
        {
            foreach (var channel in channels)
            {
                Plan(alarmEvent, channel);
                PlanAcknowledgement(alarmEvent, channel);
                KeepAllClearsTrue(alarmEvent, channel);
            }
        }

        // An alarm that still waits is news to the channels of the operator's new crew, and to whoever comes on shift.
        PlanWhereUnheard(
            moved,
            channels.FindAll(channel => channel.IsPhone || channel.Settings.Crews is { Count: > 0 })
        );
        PlanWhereUnheard(allOpen, newPhones);

        foreach (var (watched, dueBackAt) in batch.Events.DueBack)
        {
            PlanDueBack(watched, dueBackAt);
        }

        rows.Save();
    }

    private List<OperatorAlarmEvent> OpenAlarmsOf(IEnumerable<WatchedOperator> operators) =>
        [
            .. operators.SelectMany(watched =>
                watched.RuleState.OpenAlarms.Select(alarm => AsItStands(batch, watched, alarm))
            ),
        ];

    private void PlanWhereUnheard(List<OperatorAlarmEvent> openAlarms, List<ChannelView> listeners)
    {
        foreach (var alarmEvent in openAlarms)
        {
            foreach (var channel in listeners.Where(channel => rows.HistoryOf(alarmEvent, channel.Id).Count == 0))
            {
                Plan(alarmEvent, channel);
            }
        }
    }

    private void PlanDueBack(WatchedOperator watched, DateTime dueBackAt)
    {
        var notice = Notice.DueBack(AsShown(batch, watched), dueBackAt, time);
        foreach (var channel in channels.Where(channel => channel.Wants(notice, batch.Room)))
        {
            if (!channel.Settings.IsPausedAt(dueBackAt))
            {
                rows.Add(notice.ToDelivery(channel.Id, watched.Number, dueBackAt));
            }
        }
    }

    private void Plan(OperatorAlarmEvent alarmEvent, ChannelView channel)
    {
        var change = alarmEvent.Event;
        var shown = alarmEvent with { Operator = AsShown(batch, alarmEvent.Operator) };
        var withdrawn = WithdrawIfOutdated(alarmEvent, channel);
        TellAtOnceIfEndedUnseen(alarmEvent, channel, withdrawn);
        var history = rows.HistoryOf(alarmEvent, channel.Id);
        var last = history.LastOrDefault();

        if (change.Change == AlarmChange.Ended)
        {
            PlanAllClear(shown, channel, history);
        }
        else if (change.Alarm.EndedAt is not null)
        {
            MoveAllClearWithShelf(change, history);
        }
        else if (CallsForAttention(change, withdrawn) || IsOwedAllTheSame(change, channel, withdrawn, last))
        {
            PlanAnnouncement(shown, channel, withdrawn, last);
        }
    }

    /// <summary>Takes back the alarm's last notice if it waits and this event makes it wrong, and gives it.</summary>
    private DeliveryRow? WithdrawIfOutdated(OperatorAlarmEvent alarmEvent, ChannelView channel)
    {
        var last = rows.HistoryOf(alarmEvent, channel.Id).LastOrDefault();
        if (last is not { State: DeliveryState.Waiting })
        {
            return null;
        }

        // What is due may be on its way already. Only of a repeat does it not matter whether it arrived.
        var change = alarmEvent.Event;
        var isOutdated = last.Reason switch
        {
            NoticeReason.Repeated => true,
            NoticeReason.Ended => IsNotYetDue(last, change) && change.Change == AlarmChange.RaisedAgain,
            _ => IsNotYetDue(last, change),
        };
        if (!isOutdated)
        {
            return null;
        }

        rows.Withdraw(last);
        return last;
    }

    /// <summary>Sends a waiting escalation at once if an agent's word ends its critical alarm before anyone has seen it.</summary>
    private void TellAtOnceIfEndedUnseen(OperatorAlarmEvent alarmEvent, ChannelView channel, DeliveryRow? withdrawn)
    {
        var change = alarmEvent.Event;
        var isEndedByAgent = change is { Change: AlarmChange.Ended, Alarm.IsEndedByAgent: true };
        if (
            !isEndedByAgent
            || withdrawn is not { Severity: Severity.Critical }
            || channel.Settings.IsPausedAt(change.At)
        )
        {
            return;
        }

        var hasItAsFiring = rows.HistoryOf(alarmEvent, channel.Id) is [.., { Reason: not NoticeReason.Ended }];
        if (!hasItAsFiring)
        {
            rows.Add(Notice.From(withdrawn).WithoutLead().ToDelivery(channel.Id, withdrawn.OperatorId, change.At));
        }
    }

    /// <summary>Plans an all-clear for the channel if the alarm was announced there, whatever its filters say by now.</summary>
    private void PlanAllClear(OperatorAlarmEvent alarmEvent, ChannelView channel, List<DeliveryRow> history)
    {
        if (history is not [.., { Reason: not NoticeReason.Ended } announced])
        {
            return;
        }

        var change = alarmEvent.Event;
        var dueAt = change.Alarm.Kind == AlarmKind.NoData ? gathering.AllClearDueAt(change) : change.At;
        if (change.Alarm.ShelvedUntil is { } endOfShelf && CameBackOnTheShelf(history))
        {
            dueAt = TimeMath.Later(dueAt, endOfShelf);
        }

        var notice = Notice.Ended(alarmEvent, announced.Severity, time) with { Call = CallOf(announced) };
        Add(notice.ToDelivery(channel.Id, alarmEvent.Operator.Number, dueAt), channel);
    }

    /// <summary>Tells a pager or a phone to stop calling, once someone is dealing with the alarm.</summary>
    private void PlanAcknowledgement(OperatorAlarmEvent alarmEvent, ChannelView channel)
    {
        var change = alarmEvent.Event;
        var isDealtWith = change.Alarm is { EndedAt: null, State: AlarmState.Acknowledged or AlarmState.Shelved };
        if (!channel.Settings.TracksEachAlarm || !isDealtWith)
        {
            return;
        }

        if (
            rows.HistoryOf(alarmEvent, channel.Id)
            is [.., { Reason: not (NoticeReason.Ended or NoticeReason.Acknowledged) } calling]
        )
        {
            var shown = alarmEvent with { Operator = AsShown(batch, alarmEvent.Operator) };
            var notice = Notice.Acknowledged(shown, calling.Severity, time) with { Call = CallOf(calling) };
            rows.Add(notice.ToDelivery(channel.Id, alarmEvent.Operator.Number, change.At));
        }
    }

    private static int CallOf(DeliveryRow row) => Notice.From(row).Call;

    private void Add(DeliveryRow row, ChannelView channel)
    {
        var mayBeGathered = row.Kind == NoticeKind.Performance && !channel.Settings.TracksEachAlarm;
        var isPlaced = !mayBeGathered || row.IsOfBurst;
        rows.Add(isPlaced ? row : bursts.Place(row));
    }

    /// <summary>
    /// Whether the last notice took back an all-clear of a shelved alarm. The next all-clear then waits for the end of
    /// the shelf, or a condition that comes and goes would be as loud as if it had not been shelved.
    /// </summary>
    private static bool CameBackOnTheShelf(List<DeliveryRow> history) =>
        history is [.., { Reason: NoticeReason.Ended }, var last] && Notice.From(last).IsShelved;

    private void MoveAllClearWithShelf(AlarmEvent change, List<DeliveryRow> history)
    {
        if (history is not [.. var earlier, { Reason: NoticeReason.Ended } allClear])
        {
            return;
        }

        var shelfHasChanged = change.Change is AlarmChange.Shelved or AlarmChange.Unshelved;
        if (shelfHasChanged && IsNotYetDue(allClear, change) && CameBackOnTheShelf(earlier))
        {
            rows.Amend(allClear, Notice.From(allClear), change.Alarm.ShelvedUntil ?? change.At);
        }
    }

    private static bool CallsForAttention(AlarmEvent change, DeliveryRow? withdrawn)
    {
        if (change.Alarm.State != AlarmState.Unacknowledged)
        {
            return false;
        }

        if (withdrawn is { Reason: NoticeReason.Ended })
        {
            // The channel still has the alarm as firing. But a performance alarm may have come back worse.
            return change.Alarm.Kind == AlarmKind.Performance;
        }

        var announcementWasTakenBack = withdrawn is { Reason: not NoticeReason.Repeated };
        var isNews =
            change.Change
            is AlarmChange.Raised
                or AlarmChange.RaisedAgain
                or AlarmChange.SeverityRose
                or AlarmChange.Unshelved
                or AlarmChange.ShelfExpired
                or AlarmChange.Reminded;
        return announcementWasTakenBack || isNews;
    }

    /// <summary>Whether the channel would take all to be well, though an acknowledged or shelved alarm holds.</summary>
    private static bool IsOwedAllTheSame(
        AlarmEvent change,
        ChannelView channel,
        DeliveryRow? withdrawn,
        DeliveryRow? last
    )
    {
        var hasItAsFiring = last is { Reason: not NoticeReason.Ended };
        if (hasItAsFiring || channel.Settings.TracksEachAlarm)
        {
            return false;
        }

        if (WasGathering(withdrawn))
        {
            return true;
        }

        var hadItsAllClear = last is not null;
        var hearsOfEveryAlarm = channel.Settings.EscalateAfterSeconds == 0;
        return change.Change == AlarmChange.RaisedAgain && (hadItsAllClear || hearsOfEveryAlarm);
    }

    /// <summary>Whether it is an announcement that waited only for others to go in the same message.</summary>
    private static bool WasGathering([NotNullWhen(true)] DeliveryRow? withdrawn) =>
        withdrawn
            is { Reason: NoticeReason.Raised or NoticeReason.OffTheShelf }
                or { IsOfBurst: true, Reason: NoticeReason.Worsened or NoticeReason.Reminded };

    private void PlanAnnouncement(
        OperatorAlarmEvent alarmEvent,
        ChannelView channel,
        DeliveryRow? withdrawn,
        DeliveryRow? last
    )
    {
        var change = alarmEvent.Event;
        var reason = ReasonFor(change.Change);
        var keepsItsTime = WasGathering(withdrawn) && withdrawn.Severity == change.Alarm.Severity;
        var dueAt = keepsItsTime ? withdrawn!.DueAt : EarliestAnnouncement(change);

        var escalateAfter = AlarmRule.Seconds(channel.Settings.EscalateAfterSeconds);
        if (escalateAfter > TimeSpan.Zero && change.Alarm.State == AlarmState.Unacknowledged)
        {
            reason = NoticeReason.Escalated;
            dueAt = EscalationDueAt(change, dueAt, escalateAfter);
        }

        // It must not overtake the notice before it.
        if (last is { State: DeliveryState.Waiting })
        {
            dueAt = TimeMath.Later(dueAt, last.DueAt);
        }

        // What ends during a pause is withdrawn, like any notice that is not yet due.
        var waitsForPause = channel.Settings.IsPausedAt(dueAt);
        dueAt = waitsForPause ? channel.Settings.PausedUntil!.Value : dueAt;

        var notice = Notice.Firing(alarmEvent, reason, dueAt, time) with { Call = NextCall(channel, last) };
        if (channel.Wants(notice, batch.Room))
        {
            var keepsItsBurst = withdrawn is { IsOfBurst: true } && withdrawn.DueAt == dueAt;
            var row = notice.ToDelivery(channel.Id, alarmEvent.Operator.Number, dueAt);
            Add(row with { IsOfBurst = waitsForPause || keepsItsBurst }, channel);
        }
    }

    private static int NextCall(ChannelView channel, DeliveryRow? last) =>
        channel.Settings.TracksEachAlarm && last is not null ? CallOf(last) + 1 : 0;

    private DateTime EarliestAnnouncement(AlarmEvent change) =>
        change.Alarm.Kind == AlarmKind.NoData ? gathering.AlarmDueAt() : change.At;

    private static DateTime EscalationDueAt(AlarmEvent change, DateTime earliest, TimeSpan escalateAfter)
    {
        // Silences that are gathered into one message escalate together as well.
        var startsWaitingNow = change.Alarm.WaitingSince == change.At;
        var waitingSince = startsWaitingNow ? earliest : change.Alarm.WaitingSince;
        return TimeMath.Later(earliest, waitingSince + escalateAfter);
    }

    /// <summary>
    /// An all-clear can wait for others, for steady data or for a failing channel, and the operator's state moves on
    /// meanwhile. This is done whether or not the channel is told of the event itself.
    /// </summary>
    private void KeepAllClearsTrue(OperatorAlarmEvent alarmEvent, ChannelView channel)
    {
        var (watched, change) = alarmEvent;
        var conditionBegins = change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain;
        foreach (var allClear in rows.WaitingAllClears(watched, channel.Id))
        {
            var notice = Notice.From(allClear);
            var dueAt = allClear.DueAt;
            if (conditionBegins && allClear.Kind == Notice.KindOf(change.Alarm.Kind))
            {
                // It is not dropped, since a receiver keeps its alarm open until it comes. It goes before the new one.
                notice = notice.Superseded(change.At, time);
                dueAt = TimeMath.Earlier(dueAt, change.At);
            }

            rows.Amend(allClear, notice.WithWhatStillHolds(watched), dueAt);
        }
    }

    private static bool IsNotYetDue(DeliveryRow row, AlarmEvent change) =>
        row.State == DeliveryState.Waiting && row.DueAt > change.At;

    private static NoticeReason ReasonFor(AlarmChange change) =>
        change switch
        {
            AlarmChange.SeverityRose => NoticeReason.Worsened,
            AlarmChange.Unshelved or AlarmChange.ShelfExpired => NoticeReason.OffTheShelf,
            AlarmChange.Reminded => NoticeReason.Reminded,
            _ => NoticeReason.Raised,
        };
}
