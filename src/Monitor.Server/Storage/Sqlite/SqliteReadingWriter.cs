using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Readings;

namespace OperatorMonitor.Server.Storage.Sqlite;

internal sealed class SqliteReadingWriter(SqliteDb db) : ReadingWriter
{
    private readonly PreparedStatement insert = new(
        db,
        """
        INSERT INTO Readings (Id, ValidSeconds, DelayMs, Arrival, Kr) VALUES (?1, ?2, ?3, ?4, ?5)
        ON CONFLICT DO NOTHING
        """
    );
    private readonly PreparedStatement select = new(db, $"{SqliteReadingQueries.Select} WHERE Id = ?1");
    private readonly PreparedStatement delete = new(db, "DELETE FROM Readings WHERE Id = ?1");
    private readonly PreparedStatement upsertHour = new(
        db,
        """
        INSERT INTO ReadingHours (OperatorId, Hour, Counted) VALUES (?1, ?2, ?3)
        ON CONFLICT DO UPDATE SET Counted = Counted | ?3 WHERE Counted & ?3 <> ?3
        """
    );

    /// <summary>What was last written to ReadingHours for each operator, so that most readings need not.</summary>
    private readonly Dictionary<int, ReadingHour> lastHours = [];

    public override StoredReading? AddOrGetExisting(int operatorId, StoredReading reading)
    {
        var ts = reading.Ts.ToUnixMs();
        var key = ReadingKey.Of(operatorId, ts);
        insert.Bind(key, reading.ValidSeconds, reading.DelayColumn, (long)reading.Arrival);
        insert.BindReal(parameter: 5, reading.Kr);
        var inserted = insert.Execute();
        if (inserted == 0)
        {
            return ReadStored(key);
        }

        Added++;
        RecordHour(operatorId, ts / ReadingKey.HourMs, reading.Counted);
        return null;
    }

    public override void Remove(int operatorId, DateTime ts)
    {
        var key = ReadingKey.Of(operatorId, ts.ToUnixMs());
        var deleted = delete.Bind(key).Execute();
        Added -= deleted;
    }

    public override void RemoveHour(int operatorId, long hour)
    {
        using var deleteSlot = new PreparedStatement(db, "DELETE FROM Readings WHERE Id BETWEEN ?1 AND ?2");
        var start = hour * ReadingKey.HourMs;
        var end = start + ReadingKey.HourMs;
        for (var slot = start; slot < end; slot += ReadingKey.SlotMs)
        {
            var firstKey = ReadingKey.Of(operatorId, slot);
            var lastKey = ReadingKey.Of(operatorId, slot + ReadingKey.SlotMs - 1);
            deleteSlot.Bind(firstKey, lastKey).Execute();
        }
    }

    public override void Dispose()
    {
        insert.Dispose();
        select.Dispose();
        delete.Dispose();
        upsertHour.Dispose();
    }

    private StoredReading ReadStored(long key)
    {
        select.Bind(key).Step();
        var stored = SqliteReadingQueries.ReadRow(select);
        select.Reset();
        return stored;
    }

    private void RecordHour(int operatorId, long hour, Counted counted)
    {
        var isRecorded =
            lastHours.TryGetValue(operatorId, out var last) && last.Hour == hour && last.Counted.HasFlag(counted);
        if (isRecorded)
        {
            return;
        }

        upsertHour.Bind(operatorId, hour, (long)counted).Execute();
        lastHours[operatorId] = new ReadingHour(operatorId, hour, counted);
    }
}
