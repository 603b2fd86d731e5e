using Microsoft.Data.Sqlite;
using OperatorMonitor.Core.Data;
using SQLitePCL;

namespace OperatorMonitor.Server.Storage.Sqlite;

/// <summary>A prepared statement on SQLite's own interface, for the few that run once per reading. Parameters are ?1, ?2 and so on.</summary>
internal sealed class PreparedStatement : IDisposable
{
    private readonly sqlite3 connection;
    private readonly sqlite3_stmt statement;

    public PreparedStatement(MonitorDb db, string sql)
    {
        var sqlite = (SqliteConnection)db.Database.GetDbConnection();
        if (sqlite.State != System.Data.ConnectionState.Open)
        {
            db.Database.OpenConnection();
        }

        connection = sqlite.Handle!;
        SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(connection, sql, out statement), connection);
    }

    public PreparedStatement Bind(params ReadOnlySpan<long> values)
    {
        for (var index = 0; index < values.Length; index++)
        {
            raw.sqlite3_bind_int64(statement, index + 1, values[index]);
        }

        return this;
    }

    public PreparedStatement BindReal(int parameter, double value)
    {
        raw.sqlite3_bind_double(statement, parameter, value);
        return this;
    }

    /// <summary>Moves to the next row. Read to the end, or call <see cref="Reset"/>: until then the statement holds up checkpoints.</summary>
    public bool Step()
    {
        if (raw.sqlite3_step(statement) == raw.SQLITE_ROW)
        {
            return true;
        }

        SqliteException.ThrowExceptionForRC(raw.sqlite3_reset(statement), connection);
        return false;
    }

    /// <summary>Gives the number of rows changed.</summary>
    public int Execute()
    {
        Step();
        return raw.sqlite3_changes(connection);
    }

    /// <summary>False if the database is locked, unless it is time to give up: that throws like any other fault.</summary>
    public bool TryExecute(bool giveUp)
    {
        raw.sqlite3_step(statement);
        var result = raw.sqlite3_reset(statement);
        if ((result & 0xFF) == raw.SQLITE_BUSY && !giveUp)
        {
            return false;
        }

        SqliteException.ThrowExceptionForRC(result, connection);
        return true;
    }

    /// <summary>The first column of the first row, if there is one.</summary>
    public long? First()
    {
        long? value = Step() ? Integer(0) : null;
        Reset();
        return value;
    }

    public void Reset() => raw.sqlite3_reset(statement);

    public long Integer(int column) => raw.sqlite3_column_int64(statement, column);

    public double Real(int column) => raw.sqlite3_column_double(statement, column);

    public void Dispose() => statement.Dispose();
}
