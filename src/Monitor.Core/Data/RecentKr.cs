namespace OperatorMonitor.Core.Data;

/// <summary>The last K_R of each half minute over 20 minutes, a byte each, for a sparkline.</summary>
internal readonly struct RecentKr
{
    public const int Length = 40;
    public static readonly TimeSpan Step = TimeSpan.FromSeconds(30);
    private const int Levels = 250;
    private readonly long newestSlot;

    // Newest first; 0 stands for no reading.
    private readonly byte[]? values;

    private RecentKr(long newestSlot, byte[] values) => (this.newestSlot, this.values) = (newestSlot, values);

    public RecentKr With(DateTime ts, double kr)
    {
        var slot = ts.Ticks / Step.Ticks;
        var newest = Math.Max(slot, newestSlot);
        if (newest - slot >= Length)
        {
            return this;
        }

        var next = new byte[Length];
        if (newest - newestSlot is var shift and < Length && values is not null)
        {
            values.AsSpan(0, Length - (int)shift).CopyTo(next.AsSpan((int)shift));
        }

        next[newest - slot] = (byte)(1 + Math.Round(kr * Levels));
        return new RecentKr(newest, next);
    }

    public double? At(DateTime time) =>
        newestSlot - (time.Ticks / Step.Ticks) is var age and >= 0 and < Length && values?[age] is > 0 and var value
            ? (value - 1.0) / Levels
            : null;
}
