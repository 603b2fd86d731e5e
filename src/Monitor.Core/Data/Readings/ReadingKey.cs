namespace OperatorMonitor.Core.Data.Readings;

/// <summary>
/// (30-second slot, operator, offset in the slot) as one integer. New readings land on a few pages at the table's end,
/// and one operator's shift is 960 short runs.
/// </summary>
internal static class ReadingKey
{
    public const long SlotMs = 30_000;
    public const long HourMs = 3_600_000;
    public const int OperatorsPerSlot = 1_000_000;

    public static long Of(int operatorId, long ts)
    {
        var slot = ts / SlotMs;
        var offset = ts % SlotMs;
        var run = (slot * OperatorsPerSlot) + operatorId;
        return (run * SlotMs) + offset;
    }

    public static long SlotStart(long ts) => ts / SlotMs * SlotMs;

    public static int Operator(long key) => (int)(key / SlotMs % OperatorsPerSlot);

    public static long Ts(long key)
    {
        var slot = key / SlotMs / OperatorsPerSlot;
        var offset = key % SlotMs;
        return (slot * SlotMs) + offset;
    }
}
