using Npgsql;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>
/// Which of the servers on one database is active: the one that holds an advisory lock. PostgreSQL ends the session of a
/// holder that falls silent, so a frozen server loses it like a dead one. Each takeover starts a new term.
/// </summary>
internal sealed class LeaderElection(PostgresDatabase database) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private readonly TaskCompletionSource lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource won = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource waiting = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool stopping;
    private Task keeping = Task.CompletedTask;
    private long term;

    public Task Won => won.Task;

    /// <summary>Ends when it is clear that this server must wait for another.</summary>
    public Task Waiting => waiting.Task;

    public Task Lost => lost.Task;

    /// <summary>Why a standby could not take over if it had to.</summary>
    public string? Fault { get; private set; }

    /// <summary>On a thread of its own, so that a busy pool cannot cost the lock.</summary>
    public void Start() =>
        keeping = Task.Factory.StartNew(
            Keep,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    public bool Holds(long storedTerm)
    {
        if (storedTerm != term)
        {
            lost.TrySetResult();
        }

        return storedTerm == term;
    }

    /// <summary>While the database does not answer, nobody else can take over either, and the outage itself must be told.</summary>
    public async Task<bool> ConfirmAsync()
    {
        try
        {
            await using var db = database.Connect();
            db.Database.SetCommandTimeout(3);
            return Holds(await db.Site.Select(site => site.Term).SingleAsync());
        }
        catch (Exception error) when (database.IsStoreFault(error))
        {
            // A server that was frozen finds its connections dead, and must not take that for an outage.
            await Task.WhenAny(Lost, Task.Delay(8 * Interval));
            return !Lost.IsCompleted;
        }
    }

    public void Dispose()
    {
        stopping = true;
        keeping.Wait();
    }

    private static long Ask(NpgsqlConnection session, string sql)
    {
        using var command = new NpgsqlCommand(sql, session);
        return Convert.ToInt64(command.ExecuteScalar(), System.Globalization.CultureInfo.InvariantCulture);
    }

    private void Keep()
    {
        while (!stopping && !Lost.IsCompleted)
        {
            try
            {
                using var session = database.ConnectAlone(patienceSeconds: 3);
                session.Open();
                Ask(session, "SET idle_session_timeout = '4s'");
                Fault = null;
                Hold(session);
            }
            catch (NpgsqlException error)
            {
                // If the database is restarting and the lock is free afterwards, the same term goes on.
                if (!Won.IsCompleted && database.ExplainFault(error) is var fault && fault != Fault)
                {
                    Console.Error.WriteLine($"This server cannot take over. {Fault = fault}");
                }

                waiting.TrySetResult();
                Thread.Sleep(Interval);
            }
        }
    }

    private void Hold(NpgsqlConnection session)
    {
        var hasLock = false;

        // After a restart of the database, the active server gets the first try.
        if (Waiting.IsCompleted && !Won.IsCompleted)
        {
            Thread.Sleep(8 * Interval);
        }

        for (; !stopping && !Lost.IsCompleted; Thread.Sleep(Interval))
        {
            hasLock = hasLock || Ask(session, $"SELECT pg_try_advisory_lock({PostgresDatabase.LeaderLock})::int") == 1;
            if (Won.IsCompleted)
            {
                Holds(Ask(session, """SELECT "Term" FROM "Site" """));
            }
            else if (hasLock)
            {
                TakeOver(session);
            }
            else
            {
                waiting.TrySetResult();
            }
        }
    }

    /// <summary>The former leader may have frozen in the middle of a transaction, with the write lock.</summary>
    private void TakeOver(NpgsqlConnection session)
    {
        Ask(
            session,
            $"SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user AND application_name = '{PostgresWriter.Name}'"
        );
        term = Ask(
            session,
            $"""WITH locked AS (SELECT pg_advisory_xact_lock({PostgresDatabase.WriteLock})) UPDATE "Site" SET "Term" = "Term" + 1 FROM locked RETURNING "Term" """
        );
        won.SetResult();
    }
}
