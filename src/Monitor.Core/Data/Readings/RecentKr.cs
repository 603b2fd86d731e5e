namespace OperatorMonitor.Core.Data.Readings;

/// <summary>The last K_R of each half minute over 20 minutes, a byte each, for a sparkline.</summary>
internal readonly struct RecentKr
{
    public const int Length = 40;
    public static readonly TimeSpan Step = TimeSpan.FromSeconds(30);
    private const int Levels = 250;
    private readonly long newestSlot;

    // Newest first, and null until the first reading. 0 stands for no reading, and 1 to Levels + 1 for K_R 0 to 1.
    private readonly byte[]? values;

    private RecentKr(long newestSlot, byte[] values)
    {
        this.newestSlot = newestSlot;
        this.values = values;
    }

    public RecentKr With(DateTime ts, double kr)
    {
        var slot = SlotOf(ts);
        var newest = Math.Max(slot, newestSlot);
        var age = newest - slot;
        if (age >= Length)
        {
            return this;
        }

        var next = new byte[Length];
        var slotsPassed = newest - newestSlot;
        if (values is not null && slotsPassed < Length)
        {
            var kept = values.AsSpan(0, Length - (int)slotsPassed);
            kept.CopyTo(next.AsSpan((int)slotsPassed));
        }

        next[age] = (byte)(1 + Math.Round(kr * Levels));
        return new RecentKr(newest, next);
    }

    /// <summary>Null if that half minute has no reading, or is not among those that are kept.</summary>
    public double? At(DateTime time)
    {
        var age = newestSlot - SlotOf(time);
        if (values is null || age is < 0 or >= Length)
        {
            return null;
        }

        var value = values[age];
        return value == 0 ? null : (value - 1.0) / Levels;
    }

    private static long SlotOf(DateTime time) => time.Ticks / Step.Ticks;
}
