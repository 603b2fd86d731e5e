using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Server.Storage.Sqlite;

internal sealed class SqliteReadingWriter(SqliteDb db) : ReadingWriter
{
    private readonly PreparedStatement insert = new(
        db,
        "INSERT INTO Readings (Id, ValidSeconds, DelayMs, Arrival, Kr) VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO NOTHING"
    );
    private readonly PreparedStatement select = new(db, $"{SqliteReadingQueries.Select} WHERE Id = ?1");
    private readonly PreparedStatement delete = new(db, "DELETE FROM Readings WHERE Id = ?1");
    private readonly PreparedStatement noteHour = new(
        db,
        "INSERT INTO ReadingHours (OperatorId, Hour, Counted) VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET Counted = Counted | ?3 WHERE Counted & ?3 <> ?3"
    );
    private readonly Dictionary<int, ReadingHour> notedHours = [];

    public override StoredReading? TryAdd(int operatorId, StoredReading reading)
    {
        var ts = reading.Ts.ToUnixMs();
        var key = ReadingKey.Of(operatorId, ts);
        if (
            insert
                .Bind(key, reading.ValidSeconds, reading.ArrivedAt.ToUnixMs() - ts, (long)reading.Arrival)
                .BindReal(5, reading.Kr)
                .Execute() == 0
        )
        {
            select.Bind(key).Step();
            var present = SqliteReadingQueries.Current(select);
            select.Reset();
            return present;
        }

        Added++;
        var hour = ts / ReadingKey.HourMs;
        if (
            !notedHours.TryGetValue(operatorId, out var noted)
            || noted.Hour != hour
            || !noted.Counted.HasFlag(reading.Counted)
        )
        {
            noteHour.Bind(operatorId, hour, (long)reading.Counted).Execute();
            notedHours[operatorId] = new ReadingHour(operatorId, hour, reading.Counted);
        }

        return null;
    }

    public override void Remove(int operatorId, DateTime ts) =>
        Added -= delete.Bind(ReadingKey.Of(operatorId, ts.ToUnixMs())).Execute();

    public override void RemoveHour(int operatorId, long hour)
    {
        using var slot = new PreparedStatement(db, "DELETE FROM Readings WHERE Id BETWEEN ?1 AND ?2");
        for (var ts = hour * ReadingKey.HourMs; ts < (hour + 1) * ReadingKey.HourMs; ts += ReadingKey.SlotMs)
        {
            slot.Bind(ReadingKey.Of(operatorId, ts), ReadingKey.Of(operatorId, ts + ReadingKey.SlotMs - 1)).Execute();
        }
    }

    public override void Dispose()
    {
        insert.Dispose();
        select.Dispose();
        delete.Dispose();
        noteHour.Dispose();
    }
}
