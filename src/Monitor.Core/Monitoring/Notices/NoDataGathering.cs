using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring.Notices;

/// <summary>
/// When the no-data notices of one commit are due. Workstations fall silent and come back one by one, so a notice
/// waits a moment for others that can go in the same message.
/// </summary>
internal sealed class NoDataGathering(Batch batch)
{
    private static readonly TimeSpan LongestWaitForOthers = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan WaitForOthersToResume = TimeSpan.FromSeconds(15);

    /// <summary>Data that has come and gone before must stay this long, or each gap would be two messages.</summary>
    private static readonly TimeSpan WaitForSteadyData = TimeSpan.FromMinutes(2);

    // Each looks at every operator, so it is worked out once a commit.
    private DateTime? alarmDueAt;
    private DateTime? allClearDueAt;

    /// <summary>When the last of those who are falling silent has done so. A lone silence waits for nobody.</summary>
    public DateTime AlarmDueAt()
    {
        alarmDueAt ??= batch.Operators.All().Max(ExpiryIfFallingSilent) ?? batch.Now;
        return alarmDueAt.Value;
    }

    public DateTime AllClearDueAt(AlarmEvent ended)
    {
        var hasComeAndGone = ended.Alarm.BeganAt > ended.Alarm.RaisedAt;
        if (hasComeAndGone)
        {
            return ended.At + WaitForSteadyData;
        }

        allClearDueAt ??= TimeOfNextAllClear();
        return allClearDueAt.Value;
    }

    /// <summary>When the operator's reading expires, if that is soon and over half of its time has gone by.</summary>
    private DateTime? ExpiryIfFallingSilent(WatchedOperator watched)
    {
        if (watched.RuleState.Duty != Duty.On || watched.RuleState.LastToExpire is not { } reading)
        {
            return null;
        }

        var left = reading.ExpiresAt - batch.Now;
        var age = batch.Now - reading.Ts;
        var isFallingSilent = left > TimeSpan.Zero && left <= LongestWaitForOthers && left <= age;
        return isFallingSilent ? reading.ExpiresAt : null;
    }

    /// <summary>Joins an all-clear that is gathering, or starts one if enough others are still silent.</summary>
    private DateTime TimeOfNextAllClear()
    {
        var now = batch.Now;
        var latest = now + WaitForOthersToResume;
        var gatheringUntil = batch
            .Db.Deliveries.Where(row => row.State == DeliveryState.Waiting)
            .Where(row => row.Kind == NoticeKind.NoData && row.Reason == NoticeReason.Ended)
            .Where(row => row.DueAt > now && row.DueAt <= latest)
            .Max(row => (DateTime?)row.DueAt);
        if (gatheringUntil is not null)
        {
            return gatheringUntil.Value;
        }

        var stillSilent = batch.Operators.All().Count(watched => watched.RuleState.NoDataAlarm is { EndedAt: null });
        var couldMakeAGroup = stillSilent + 1 >= NoDataGroup.Fewest;
        return couldMakeAGroup ? latest : now;
    }
}
