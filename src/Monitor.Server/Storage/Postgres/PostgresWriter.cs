using Npgsql;
using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>Each transaction first checks, under the write lock, that no other server has taken over. So a former leader cannot write.</summary>
internal sealed class PostgresWriter(PostgresDb db, LeaderElection? election) : WriterConnection(db)
{
    public const string Name = "opmon writer";
    private long lastCommit;

    public override LastIds Begin()
    {
        using var begin = new NpgsqlCommand(
            $"""
            BEGIN; SET LOCAL application_name = '{Name}'; {PostgresDatabase.TakeWriteLock(LongestWaitForLock)};
            SELECT {PostgresDb.LastIdsColumns}, "Term", "LastCommit" FROM "Site"
            """,
            db.Connection
        );
        using var row = begin.ExecuteReader();
        while (row.FieldCount < 4 && row.NextResult())
        {
            continue;
        }

        row.Read();
        if (election?.Holds(row.GetInt64(2)) == false)
        {
            throw new NpgsqlException(Database.TakenOver);
        }

        (lastCommit, Transaction) = (row.GetInt64(3), Random.Shared.NextInt64());
        return new LastIds(row.GetInt32(0), row.GetInt64(1));
    }

    public override void Commit()
    {
        Readings.Flush();
        db.Execute(Invariant($"""UPDATE "Site" SET "LastCommit" = {Transaction}; COMMIT"""));
        db.ChangeTracker.Clear();
    }

    public override bool WasCommitted(long transaction) => transaction == lastCommit;
}
