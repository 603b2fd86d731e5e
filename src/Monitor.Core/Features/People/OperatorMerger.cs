using System.Collections.Immutable;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.People;

/// <summary>
/// Gives every row of one operator to another, in one commit. Only the readings, which may be millions, are left to
/// <see cref="MergedReadingMover"/>.
/// </summary>
internal static class OperatorMerger
{
    public static void Merge(Batch batch, WatchedOperator former, WatchedOperator kept)
    {
        var db = batch.Db;
        var from = former.Number;
        var into = kept.Number;
        if (db.PendingReconstructions.Any(row => row.OperatorId == from))
        {
            throw new RefusedException(
                Refusal.Conflict,
                "An import of their readings has not finished. Let it finish, or run it again."
            );
        }

        // Earlier work in this commit may have added rows of theirs.
        db.SaveChanges();
        JournalMerger.Merge(db, from, into);
        MoveRecords(db, from, into);
        MoveRoster(db, from, into);
        SummaryStore.Merge(db, from, into);
        MoveUnlessTheyHaveOne(db.Profiles, from, into);
        MoveUnlessTheyHaveOne(db.CheckInLinks, from, into);
        db.Rejections.Where(row => row.OperatorKey == former.Id.Key)
            .ExecuteUpdate(set => set.SetProperty(row => row.OperatorKey, kept.Id.Key));
        RowsOf(db.DeskSessions, from).ExecuteDelete();
        db.CarriedReadings.Where(row => row.OperatorId == from).ExecuteDelete();
        db.Operators.Where(row => row.Id == from).ExecuteDelete();
        db.Insert(new AliasRow(former.Id.Key, into, from));

        var hasLink = db.CheckInLinks.Any(row => row.OperatorId == into);
        batch.Operators.Update(kept with { RuleState = kept.RuleState with { HasCheckInLink = hasLink } });
        batch.Forget(former);

        var aliases = batch.Catalog.Aliases.ToImmutableDictionary(
            alias => alias.Key,
            alias => alias.Value == former.Id ? kept.Id : alias.Value
        );
        batch.Catalog = batch.Catalog with { Aliases = aliases.SetItem(former.Id.Key, kept.Id) };
        RosterRunner.TakeUpRunningDuty(batch, batch.Operators.Find(kept.Id)!);
        RosterRunner.FollowChanges(batch);
        FollowTakeovers(batch, from, into);
    }

    /// <summary>A desk that is to go back to the former id goes to the one who is kept.</summary>
    private static void FollowTakeovers(Batch batch, int from, int into)
    {
        foreach (var watched in batch.Operators.All().Where(watched => watched.RuleState.Takeover?.From == from))
        {
            var takeover = watched.RuleState.Takeover! with { From = into };
            batch.ApplyRule(watched, new AlarmRuleInput.TakeoverBegun(takeover));
        }
    }

    private static void MoveRecords(MonitorDb db, int from, int into)
    {
        Move(db.Alarms, from, into);
        Move(db.AlarmEvents, from, into);
        Move(db.Interventions, from, into);
        Move(db.CheckIns, from, into);
        Move(db.CameraSights, from, into);
        Move(db.BreakRequests, from, into);
        Move(db.SleepReports, from, into);
        Move(db.ImportedDutyPeriods, from, into);
        Move(db.Aliases, from, into);
        db.Deliveries.Where(row => row.OperatorId == from)
            .ExecuteUpdate(set => set.SetProperty(row => row.OperatorId, into));
        db.Audit.Where(row => row.OperatorId == from)
            .ExecuteUpdate(set => set.SetProperty(row => row.OperatorId, into));
        db.Interventions.Where(row => row.ReliefNumber == from)
            .ExecuteUpdate(set => set.SetProperty(row => row.ReliefNumber, into));
    }

    /// <summary>Where both were rostered at once, the duty of the one who is kept stands.</summary>
    private static void MoveRoster(MonitorDb db, int from, int into)
    {
        var keptDuties = db.RosterDuties.Where(row => row.OperatorId == into);
        var formerDuties = db.RosterDuties.Where(row => row.OperatorId == from);
        formerDuties
            .Where(row => keptDuties.Any(other => other.Start < row.End && other.End > row.Start))
            .ExecuteDelete();
        Move(db.RosterDuties, from, into);
    }

    private static void MoveUnlessTheyHaveOne<T>(DbSet<T> table, int from, int into)
        where T : class
    {
        if (RowsOf(table, into).Any())
        {
            RowsOf(table, from).ExecuteDelete();
        }
        else
        {
            Move(table, from, into);
        }
    }

    private static void Move<T>(DbSet<T> table, int from, int into)
        where T : class =>
        RowsOf(table, from).ExecuteUpdate(set => set.SetProperty(row => EF.Property<int>(row, "OperatorId"), into));

    private static IQueryable<T> RowsOf<T>(DbSet<T> table, int number)
        where T : class => table.Where(row => EF.Property<int>(row, "OperatorId") == number);
}
