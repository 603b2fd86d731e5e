using Microsoft.Extensions.Logging;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>One commit: apply the live readings, run out the delays that are due, apply the rest, write it all, publish it. Only the writer's thread calls this.</summary>
internal sealed class Committer(
    Database database,
    LiveBoard board,
    RevisionCache revisions,
    SiteOptions options,
    TimeProvider clock,
    ILogger<Committer> log
) : IDisposable
{
    private static readonly TimeSpan PulseInterval = TimeSpan.FromSeconds(1);
    private WriterConnection? connection;
    private int lastOperator;
    private DateTime lastPulse;

    // A commit that got no answer. It may have reached the disk all the same.
    private (long Transaction, Batch Batch, WorkItem[] Group, long Stored)? inDoubt;

    // No deadline is before this, so most commits need not look for any.
    private DateTime earliestDeadline;

    public void Recover()
    {
        using var db = database.Connect();
        using var transaction = db.Database.BeginTransaction();
        var now = clock.Now();
        SiteCatalog.Seed(db, now);
        if (!db.LastCommit.Any())
        {
            db.LastCommit.Add(new LastCommitRow(1, now));
        }

        db.SaveChanges();
        transaction.Commit();
        var pulse = db.LastCommit.Single();
        var catalog = SiteCatalog.Load(db, options.DefaultZone);
        board.Publish(
            new[] { now, pulse.At }.Max(),
            !options.HasOwnBroker
                ? catalog
                : catalog with
                {
                    HeardAt = pulse.HeardAt,
                    UnheardSince = pulse.HeardAt ?? now,
                },
            [],
            []
        );

        TakeInOperators(db.ReadLastIds().Operator);

        // This settles what fell due while the server was down, before anyone can look.
        Commit([]);
    }

    /// <param name="horizon">Since when live work has waited outside this group. No delay runs out past it, as that work may stop it.</param>
    public void Commit(IReadOnlyList<WorkItem> group, Func<DateTime?>? horizon = null)
    {
        var now = clock.Now();
        var pulseIsDue = (now - lastPulse).Duration() >= PulseInterval || board.Fault is not null;
        try
        {
            if (
                group.Count > 0
                || pulseIsDue
                || now >= earliestDeadline
                || !(connection?.Db.ReadLastIds().Operator <= lastOperator)
            )
            {
                Write(group, horizon, pulseIsDue);
            }
        }
        catch
        {
            // The connection's caches may hold what was rolled back.
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        connection?.Dispose();
        connection = null;
    }

    private static void Run(WorkItem work, Batch batch)
    {
        try
        {
            work.Run(batch);
        }
        catch (Exception error) when (error is not DbUpdateException)
        {
            throw new WorkFailedException(work, error);
        }
    }

    /// <summary>Those whom an earlier run or an import has registered.</summary>
    private void TakeInOperators(int upTo)
    {
        if (upTo <= lastOperator)
        {
            return;
        }

        var loaded = OperatorLoader.LoadOperators(
            database,
            revisions,
            new[] { clock.Now(), board.At }.Max(),
            after: lastOperator,
            upTo
        );
        board.Publish(
            board.At,
            board.Catalog,
            loaded.Select(watched => BrokerOutageTracker.ExcuseIfLost(board.Catalog, watched)),
            []
        );
        lastOperator = upTo;
    }

    private void Publish(Batch batch, long stored)
    {
        lastOperator = batch.Operators.Changed.Aggregate(lastOperator, (last, watched) =>
            Math.Max(last, watched.Number)
        );
        board.ReadingsStored += stored;
        board.Publish(
            batch.Now,
            batch.Catalog,
            batch.Operators.Changed,
            batch.Events.Alarms,
            batch.Operators.RemovedKeys
        );

        var lookedAtAll = batch.Now >= earliestDeadline;
        earliestDeadline = (lookedAtAll ? board.Operators : batch.Operators.Changed).Aggregate(
            lookedAtAll ? DateTime.MaxValue : earliestDeadline,
            (earliest, watched) => watched.Deadline is { } due && due < earliest ? due : earliest
        );
    }

    private void Write(IReadOnlyList<WorkItem> group, Func<DateTime?>? horizon, bool pulseIsDue)
    {
        connection ??= database.ConnectWriter();
        var (db, ids) = (connection.Db, connection.Begin());
        if (inDoubt is { } doubted && connection.WasCommitted(doubted.Transaction))
        {
            Publish(doubted.Batch, doubted.Stored);
            Array.ForEach(doubted.Group, work => work.Committed());
        }

        (inDoubt, group) = (null, [.. group.Where(work => !work.Ended.IsCompleted)]);

        TakeInOperators(ids.Operator);

        // Time never runs back from the last commit, unless the clock itself has.
        var now = clock.Now();
        var storedBefore = connection.Readings.Added;
        var batch = new Batch(db, connection.Readings, board, ids.Alarm + 1) { Now = board.At < now ? board.At : now };
        if (board.At - now >= ClockSetBackHandler.Smallest)
        {
            log.LogWarning(
                "The system clock has been set back by {Seconds:0} s. Running delays and shelves are moved with it.",
                (board.At - now).TotalSeconds
            );
            ClockSetBackHandler.Apply(batch, board.At - now);
            (earliestDeadline, pulseIsDue) = (default, true);
        }

        void AdvanceTo(DateTime? time) =>
            batch.Now =
                !(time < now) ? now
                : time > batch.Now ? time.Value
                : batch.Now;

        foreach (var work in group.Where(work => work.Lane == WorkLane.Live))
        {
            AdvanceTo(work.ReceivedAt);
            Run(work, batch);
        }

        // Asked only now, as more may have come while this commit waited for the store.
        AdvanceTo(horizon?.Invoke());
        foreach (
            var watched in (batch.Now >= earliestDeadline ? batch.Operators.All() : batch.Operators.Changed)
                .Where(watched => watched.Deadline <= batch.Now)
                .OrderBy(watched => (watched.Deadline, watched.Number))
        )
        {
            batch.ApplyRule(watched, new AlarmRuleInput.Tick());
        }

        foreach (var work in group.Where(work => work.Lane != WorkLane.Live))
        {
            Run(work, batch);
        }

        if (pulseIsDue)
        {
            db.LastCommit.Update(new LastCommitRow(1, batch.Now) { HeardAt = batch.Catalog.HeardAt });
        }

        Outbox.Plan(batch, new SiteTime(batch.Catalog.Calendar));
        batch.Save();
        var stored = connection.Readings.Added - storedBefore;
        inDoubt = connection.Transaction is { } transaction ? (transaction, batch, [.. group], stored) : null;
        connection.Commit();
        (inDoubt, lastPulse) = (null, pulseIsDue ? batch.Now : lastPulse);
        Publish(batch, stored);
    }
}
