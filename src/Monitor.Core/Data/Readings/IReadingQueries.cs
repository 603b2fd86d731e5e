namespace OperatorMonitor.Core.Data.Readings;

/// <summary>
/// The few reads of the readings that each database does in its own way. Times are Unix milliseconds, both ends
/// included. One operator's range lies within one hour.
/// </summary>
internal interface IReadingQueries : IDisposable
{
    long? NextHour(int operatorId, long hour);

    long? PreviousHour(int operatorId, long firstHour, long hour, Counted only);

    /// <summary>No reading is later. It only saves searching, so it may be generous.</summary>
    long Horizon();

    long? NextKey(long key);

    IEnumerable<(long Key, StoredReading Stored)> Between(long firstKey, long lastKey);

    IEnumerable<StoredReading> OldestFirst(int operatorId, long from, long last);

    IEnumerable<StoredReading> NewestFirst(int operatorId, long from, long last);

    /// <summary>This range may cross an hour. It leaves out those of a camera on trial.</summary>
    IEnumerable<StoredReading> LastOfEachSlot(int operatorId, long from, long last);
}
