using OperatorMonitor.Core.Data.Readings;

namespace OperatorMonitor.Core.Monitoring.Writing;

/// <summary>One commit's way to the readings, which notes each that it adds to the past.</summary>
internal sealed class NotingReadingWriter(ReadingWriter inner, PastChanges past) : ReadingWriter
{
    public override StoredReading? AddOrGetExisting(int operatorId, StoredReading reading)
    {
        var existing = inner.AddOrGetExisting(operatorId, reading);
        if (existing is null)
        {
            past.NoteReading(operatorId, reading.Ts);
        }

        return existing;
    }

    public override void Remove(int operatorId, DateTime ts) => inner.Remove(operatorId, ts);

    public override void RemoveAll(int operatorId, IEnumerable<DateTime> times) => inner.RemoveAll(operatorId, times);

    public override void Flush() => inner.Flush();

    public override void RemoveHour(int operatorId, long hour) => inner.RemoveHour(operatorId, hour);

    /// <summary>The inner one belongs to the connection.</summary>
    public override void Dispose() { }
}
