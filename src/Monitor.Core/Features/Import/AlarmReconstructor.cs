using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>
/// Computes the alarms of imported readings with the live rule. They are marked as reconstructed, all end closed, and
/// never pass through the live path, so nobody is notified. Logs that adjoin or overlap are computed again as one.
/// </summary>
internal sealed class AlarmReconstructor(
    Database database,
    RevisionCache revisions,
    ShiftCalendar calendar,
    TimeProvider clock
)
{
    /// <summary>A longer gap in a log is time off, not a fault.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromHours(1);
    private const int AlarmsPerCommit = 100;

    /// <summary>Gives the number of alarms that it computed.</summary>
    public int RunPending(IProgress<JobProgress>? progress, CancellationToken cancellation)
    {
        using var db = database.Connect();
        using var readings = new ReadingReader(db);
        db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        var (pending, alarms) = (db.PendingReconstructions.ToList(), 0);
        foreach (var (index, work) in pending.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Report(new JobProgress("Computing alarms", index / (double)pending.Count));
            var reach = LongestSilence + TimeSpan.FromSeconds(Policy.MaxSeconds);
            var (near, far) = (work.From - LongestSilence, work.To + reach);
            var replaced = db
                .ImportedDutyPeriods.Where(row =>
                    row.OperatorId == work.OperatorId && row.To >= near && row.From <= far
                )
                .ToList()
                .FindAll(period =>
                    period.From <= work.To
                    || readings.KnownAt(work.OperatorId, work.To, Counted.Imported)?.Reading.ExpiresAt + LongestSilence
                        >= period.From
                );
            var range = new TimeRange(
                replaced.Select(period => period.From).Append(work.From).Min(),
                replaced.Select(period => period.To).Append(work.To.AddMilliseconds(1)).Max()
            );
            var (periods, events) = Compute(db, readings, work.OperatorId, range);
            alarms += Save(db, work, range, periods, events);
        }

        return alarms;
    }

    private (List<ImportedDutyPeriod> ImportedDutyPeriods, List<AlarmEvent> Events) Compute(
        MonitorDb db,
        ReadingReader readings,
        int number,
        TimeRange range
    )
    {
        var assignments = db.Assignments.Where(row => row.OperatorId == number).OrderBy(row => row.Id).ToList();

        // Before they registered, the operator's present model and policy are the best that is known.
        Assignment AssignmentAt(DateTime time) => assignments.FindLast(row => row.At <= time) ?? assignments[^1];
        var rerun = new OfflineAlarmRun(revisions.ModelAndPolicyOf(AssignmentAt(range.From!.Value)), calendar);
        var (now, liveUntil) = (
            clock.Now(),
            readings.KnownAt(number, range.From.Value, Counted.Live)?.Reading.ExpiresAt
        );
        foreach (
            var (stored, next) in readings
                .OldestFirst(number, range)
                .Where(stored => stored.Arrival != Arrival.Late)
                .WithNext()
        )
        {
            // What was watched live has its real alarms.
            liveUntil = stored.WasLive ? stored.Reading.ExpiresAt : liveUntil;
            if (stored.WasLive || liveUntil > stored.Ts || stored.Ts >= now)
            {
                continue;
            }

            if (
                assignments.Count > 1
                && revisions.ModelAndPolicyOf(AssignmentAt(stored.Ts)) is var terms
                && !ReferenceEquals(terms, rerun.ModelAndPolicy)
            )
            {
                rerun.Apply(stored.Ts, new AlarmRuleInput.Reassigned(terms));
            }

            var reading = stored.HeldUntil(next);
            rerun.Apply(stored.Ts, new AlarmRuleInput.Measured(reading));
            if (
                next is not { WasLive: false } following
                || following.Ts >= now
                || following.Ts - reading.ExpiresAt > LongestSilence
            )
            {
                rerun.Apply(
                    new[] { reading.ExpiresAt.AddMilliseconds(-1), next?.Ts ?? now, now }.Min(),
                    new AlarmRuleInput.SetDuty(Duty.Off)
                );
            }
        }

        var periods = rerun
            .DutyEvents.Chunk(2)
            .Select(pair => new ImportedDutyPeriod(number, pair[0].At, pair[1].At, AssignmentAt(pair[0].At).Id));
        return (
            [.. periods],
            rerun.Events.ConvertAll(change =>
                change.Alarm.EndReason == EndReason.OffDuty
                    ? change with
                    {
                        Alarm = change.Alarm with { EndReason = EndReason.LogEnded },
                    }
                    : change
            )
        );
    }

    /// <summary>The pending row goes last, so that a run that is cut short is done again.</summary>
    private static int Save(
        MonitorDb db,
        PendingReconstruction work,
        TimeRange range,
        List<ImportedDutyPeriod> periods,
        List<AlarmEvent> events
    )
    {
        var (number, (from, to)) = (work.OperatorId, range);
        var alarms = events.GroupBy(change => change.Alarm.Id).ToList();
        db.CommitBesideWriter(() =>
        {
            var old = db.Alarms.Where(row =>
                row.OperatorId == number
                && row.Reconstructed
                && row.RaisedAt >= from
                && !db.ImportedDutyPeriods.Any(later =>
                    later.OperatorId == number && later.From >= to && later.From <= row.RaisedAt
                )
            );
            db.AlarmEvents.Where(row => old.Select(alarm => alarm.Id).Contains(row.Id)).ExecuteDelete();
            old.ExecuteDelete();
            db.ImportedDutyPeriods.Where(row => row.OperatorId == number && row.From >= from && row.From < to)
                .ExecuteDelete();
            db.ImportedDutyPeriods.AddRange(periods);
        });
        foreach (var some in alarms.Chunk(AlarmsPerCommit))
        {
            db.CommitBesideWriter(() =>
            {
                var next = db.ReadLastIds().Alarm + 1;
                foreach (var alarm in some)
                {
                    var id = next++;
                    var changes = alarm
                        .Select(change => change with { Alarm = change.Alarm with { Id = id } })
                        .ToList();
                    db.Alarms.Add(new AlarmRow(number, changes[^1]));
                    db.AlarmEvents.AddRange(changes.Select(change => new AlarmEventRow(number, change)));
                }
            });
        }

        db.PendingReconstructions.Where(row => row.OperatorId == number && row.From == work.From && row.To == work.To)
            .ExecuteDelete();
        return alarms.Count;
    }
}
