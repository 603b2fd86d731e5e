namespace OperatorMonitor.Core.Data.Readings;

/// <summary>
/// Adds readings inside the caller's transaction. Make a new one after a rollback: it remembers what it has written.
/// </summary>
internal abstract class ReadingWriter : IDisposable
{
    private const int MaxTriesNear = 100;

    public long Added { get; protected set; }

    /// <summary>Stores the reading, unless its operator has one at that time: then that one is returned.</summary>
    public abstract StoredReading? AddOrGetExisting(int operatorId, StoredReading reading);

    /// <summary>
    /// Stores the reading at the nearest free millisecond in the given direction, and returns it as stored. Null if
    /// there is none near.
    /// </summary>
    public StoredReading? AddNear(int operatorId, StoredReading reading, int stepMs)
    {
        for (var tries = 0; tries < MaxTriesNear; tries++)
        {
            var existing = AddOrGetExisting(operatorId, reading);
            if (existing is null)
            {
                return reading;
            }

            reading = reading with { Ts = reading.Ts.AddMilliseconds(stepMs) };
        }

        return null;
    }

    /// <summary>For a reading that was another operator's. Of two different readings at one time, neither is lost.</summary>
    public void AddMoved(int operatorId, StoredReading reading)
    {
        if (AddOrGetExisting(operatorId, reading) is { } present && present.Kr != reading.Kr)
        {
            AddNear(operatorId, reading, stepMs: -1);
        }
    }

    public abstract void Remove(int operatorId, DateTime ts);

    public virtual void RemoveAll(int operatorId, IEnumerable<DateTime> times)
    {
        foreach (var ts in times)
        {
            Remove(operatorId, ts);
        }
    }

    public abstract void RemoveHour(int operatorId, long hour);

    /// <summary>Call it before each commit.</summary>
    public virtual void Flush() { }

    public abstract void Dispose();
}
