using Microsoft.Extensions.Logging;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using static OperatorMonitor.Engine.Alarms.TimeMath;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// One commit: apply the live readings, run out the delays that are due, apply the rest, write it all, publish it.
/// Only the writer's thread calls this.
/// </summary>
internal sealed class Committer(
    Database database,
    LiveBoard board,
    RevisionCache revisions,
    SiteOptions options,
    TimeProvider clock,
    ILogger<Committer> log
) : IDisposable
{
    /// <summary>How often the time of the last commit is stored, even if there is nothing else to write.</summary>
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);

    private readonly FreezeWatch freezes = new(TimeProvider.System);
    private FreezeWatch.Freeze? excusedFreeze;
    private WriterConnection? connection;
    private int lastOperatorOnBoard;
    private DateTime lastHeartbeat;

    // A commit that got no answer may have reached the disk all the same.
    private UnansweredCommit? unanswered;

    // No deadline is before this, so most commits need not look for any.
    private DateTime earliestDeadline;

    /// <summary>Puts the stored site on the board, before the first commit.</summary>
    public void Recover()
    {
        using var db = database.Connect();
        var now = SeedIfNew(db);
        var lastCommit = db.LastCommit.Single();
        var lastOperator = db.ReadLastIds().Operator;

        // Most of a start goes to compiling queries, so another core does those of the operators.
        var loading = Task.Run(() => LoadOperators(upTo: lastOperator, notBefore: lastCommit.At));
        var catalog = SiteCatalog.Load(db, options.DefaultZone);
        if (options.HasOwnBroker)
        {
            // The broker counts as lost until its queue has been worked off.
            catalog = catalog with { HeardAt = lastCommit.HeardAt, UnheardSince = lastCommit.HeardAt ?? now };
        }

        // The board starts where the last run ended, so that duties which began meanwhile are dated when they did.
        catalog = catalog with { NextDutyStart = RosterRunner.NextStart(db) };
        board.Publish(lastCommit.At, catalog, changed: [], alarmEvents: []);
        var endOfGrace = OutageTracker.LoadEndOfLastGrace(db, now);
        var operators = loading.GetAwaiter().GetResult();
        PutOnBoard(operators.ConvertAll(watched => OutageTracker.Excuse(watched, endOfGrace)), upTo: lastOperator);
        var seats = Seating.SeatsOf(catalog, board.Operators, knownSince: now);
        board.Publish(lastCommit.At, catalog with { Seats = seats }, changed: [], alarmEvents: []);

        // This settles what fell due while the server was down, before anyone can look.
        Commit([]);
    }

    /// <param name="horizon">
    /// Since when live work has waited outside this group. No delay runs out past it, as that work may stop it.
    /// </param>
    public void Commit(IReadOnlyList<WorkItem> group, Func<DateTime?>? horizon = null)
    {
        var now = clock.Now();
        var isFailing = board.Fault is not null;
        var heartbeatIsDue = isFailing || (now - lastHeartbeat).Duration() >= HeartbeatInterval;
        var deadlineIsDue = now >= earliestDeadline;
        try
        {
            if (group.Count > 0 || heartbeatIsDue || deadlineIsDue || MayHaveOutsideChanges())
            {
                Write(group, horizon, heartbeatIsDue);
            }
        }
        catch
        {
            // The connection's caches may hold what was rolled back.
            CloseConnection();
            throw;
        }
    }

    public void Dispose()
    {
        freezes.Dispose();
        CloseConnection();
    }

    /// <summary>Gives the time at which it had the write lock.</summary>
    private DateTime SeedIfNew(MonitorDb db)
    {
        using var transaction = db.Database.BeginTransaction();
        var now = clock.Now();
        SiteCatalog.Seed(db, now);
        if (!db.LastCommit.Any())
        {
            db.LastCommit.Add(new LastCommitRow(Id: 1, now));
        }

        db.SaveChanges();
        transaction.Commit();
        return now;
    }

    /// <summary>Imports write beside the writer. Without a connection, there is no telling.</summary>
    private bool MayHaveOutsideChanges() =>
        connection?.Db.ReadLastIds() is not { } ids || ids.HasOutsideChange || ids.Operator > lastOperatorOnBoard;

    private void Write(IReadOnlyList<WorkItem> group, Func<DateTime?>? horizon, bool heartbeatIsDue)
    {
        connection ??= database.ConnectWriter();
        var lastIds = connection.Begin();
        SettleUnansweredCommit(connection);
        var pending = group.Where(work => !work.Ended.IsCompleted).ToList();
        LoadNewOperators(upTo: lastIds.Operator);

        // The batch's time starts at the last commit's, unless the clock itself is behind that.
        var now = clock.Now();
        var storedBefore = connection.Readings.Added;
        var batch = new Batch(connection.Db, connection.Readings, new PastChanges(now), board, lastIds.Alarm + 1)
        {
            Now = Earlier(board.At, now),
        };
        var setBackBy = board.At - now;
        if (setBackBy >= ClockSetBackHandler.Smallest)
        {
            FollowClockBack(batch, setBackBy);
            heartbeatIsDue = true;
        }

        if (lastIds.HasOutsideChange)
        {
            OutsideChanges.TakeIn(batch);
            Seating.FollowDutyChanges(batch);
        }

        // Asked after the clock, so that no time of a freeze counts before it is known.
        var freeze = freezes.Check();
        if (freeze is not null && freeze != excusedFreeze)
        {
            log.LogWarning("The server stood still for {Seconds:0} s, and watched nobody.", freeze.Length.TotalSeconds);
            OutageTracker.OnThawed(batch, now);
        }

        var startedAt = batch.Now;
        Apply(batch, pending, horizon, now);
        RepeatedTimeJournal.CarryReadings(batch, startedAt);
        if (heartbeatIsDue)
        {
            batch.Db.LastCommit.Update(new LastCommitRow(Id: 1, batch.Now) { HeardAt = batch.Catalog.HeardAt });
        }

        if (heartbeatIsDue || !batch.Events.IsEmpty)
        {
            SupervisorShifts.FollowIfAny(batch);
        }

        Outbox.Plan(batch);
        if (heartbeatIsDue)
        {
            RepeatPlanner.Plan(batch);
        }

        batch.Save();

        var stored = connection.Readings.Added - storedBefore;
        if (connection.Transaction is { } transaction)
        {
            unanswered = new UnansweredCommit(transaction, batch, pending, stored);
        }

        connection.Commit();
        unanswered = null;
        excusedFreeze = freeze;
        if (heartbeatIsDue)
        {
            lastHeartbeat = batch.Now;
        }

        Publish(batch, stored);
    }

    /// <summary>If it reached the disk after all, its work is done and must not be applied twice.</summary>
    private void SettleUnansweredCommit(WriterConnection open)
    {
        if (unanswered is { } earlier && open.WasCommitted(earlier.Transaction))
        {
            Publish(earlier.Batch, earlier.ReadingsStored);
            foreach (var work in earlier.Group)
            {
                work.Committed();
            }
        }

        unanswered = null;
    }

    /// <summary>Puts those on the board whom an import has registered.</summary>
    private void LoadNewOperators(int upTo)
    {
        if (upTo > lastOperatorOnBoard)
        {
            var operators = LoadOperators(upTo, notBefore: board.At);
            PutOnBoard(operators, upTo);
        }
    }

    private List<WatchedOperator> LoadOperators(int upTo, DateTime notBefore)
    {
        var now = Later(clock.Now(), notBefore);
        return OperatorLoader.LoadOperators(database, revisions, now, after: lastOperatorOnBoard, upTo);
    }

    private void PutOnBoard(List<WatchedOperator> operators, int upTo)
    {
        var excused = operators.Select(watched => OutageTracker.ExcuseIfLost(board.Catalog, watched));
        board.Publish(board.At, board.Catalog, excused, alarmEvents: []);
        lastOperatorOnBoard = upTo;
    }

    private void FollowClockBack(Batch batch, TimeSpan by)
    {
        log.LogWarning(
            "The system clock has been set back by {Seconds:0} s. Running delays and shelves are moved with it.",
            by.TotalSeconds
        );
        ClockSetBackHandler.Apply(batch, by);
        earliestDeadline = DateTime.MinValue;
    }

    private void Apply(Batch batch, List<WorkItem> group, Func<DateTime?>? horizon, DateTime now)
    {
        // Live work counts from when it was received, but what has overtaken other work does not move time past that.
        var overtakenSince = horizon?.Invoke() ?? now;
        foreach (var work in group.Where(work => work.Lane == WorkLane.Live))
        {
            AdvanceTime(batch, to: Earlier(work.ReceivedAt ?? now, overtakenSince), now);
            Run(work, batch);
        }

        // Asked again, as more may have come meanwhile.
        var waitingSince = horizon?.Invoke();
        AdvanceTime(batch, to: waitingSince ?? now, now);
        RunOutDeadlines(batch);

        foreach (var work in group.Where(work => work.Lane != WorkLane.Live))
        {
            Run(work, batch);
        }
    }

    /// <summary>A batch's time never runs back, and never passes the present. It stops wherever a duty begins.</summary>
    private void AdvanceTime(Batch batch, DateTime to, DateTime now)
    {
        var end = Later(batch.Now, Earlier(to, now));
        while (batch.Catalog.NextDutyStart is { } start && start <= end)
        {
            // What ends at the very start is left until after it, so that a desk passes on without standing empty.
            PassTime(batch, until: start.AddMilliseconds(-1));
            RunOutDeadlines(batch);
            batch.Now = Later(batch.Now, start);
            RosterRunner.BeginDue(batch);
            Seating.FollowDutyChanges(batch);
        }

        PassTime(batch, until: end);
    }

    private static void PassTime(Batch batch, DateTime until)
    {
        // Between the readings of a busy site there is no time to make up, and none to spend on looking.
        var isLongStep = until - batch.Now >= HeartbeatInterval;
        if (isLongStep)
        {
            Seating.FollowStaffedDesks(batch, until);
        }

        batch.Now = Later(batch.Now, until);
    }

    private static void Run(WorkItem work, Batch batch)
    {
        try
        {
            work.Run(batch);
            Seating.FollowDutyChanges(batch);
        }
        catch (Exception error) when (error is not DbUpdateException)
        {
            // A failure to save may come from rows that earlier work added, so only the others are this work's own.
            throw new WorkFailedException(work, error);
        }
    }

    private void RunOutDeadlines(Batch batch)
    {
        var anyoneMayBeDue = batch.Now >= earliestDeadline;
        var candidates = anyoneMayBeDue ? batch.Operators.All() : batch.Operators.Changed;
        var due = candidates.Where(watched => IsDue(watched.Deadline, batch.Now));
        foreach (var watched in due.OrderBy(watched => (watched.Deadline, watched.Number)))
        {
            batch.ApplyRule(watched, new AlarmRuleInput.Tick());
        }

        Seating.FollowDutyChanges(batch);
    }

    private void Publish(Batch batch, long readingsStored)
    {
        var changed = batch.Operators.Changed;
        foreach (var watched in changed)
        {
            lastOperatorOnBoard = Math.Max(lastOperatorOnBoard, watched.Number);
        }

        board.ReadingsStored += readingsStored;
        board.Publish(batch.Now, batch.Catalog, changed, batch.Events.Alarms, batch.Operators.RemovedKeys);

        var earliestHasPassed = batch.Now >= earliestDeadline;
        if (earliestHasPassed)
        {
            earliestDeadline = EarliestDeadlineOf(board.Operators);
        }
        else
        {
            earliestDeadline = Earlier(earliestDeadline, EarliestDeadlineOf(changed));
        }
    }

    private static DateTime EarliestDeadlineOf(IEnumerable<WatchedOperator> operators) =>
        operators.Min(watched => watched.Deadline) ?? DateTime.MaxValue;

    private void CloseConnection()
    {
        connection?.Dispose();
        connection = null;
    }

    private sealed record UnansweredCommit(long Transaction, Batch Batch, List<WorkItem> Group, long ReadingsStored);
}
