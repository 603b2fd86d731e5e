namespace OperatorMonitor.Server.Demo;

/// <summary>Stands in the past while the demo's history is played, and then tells the real time.</summary>
internal sealed class DemoClock(DateTime start) : TimeProvider
{
    private const long Running = 0;
    private long heldTicks = start.Ticks;

    public override DateTimeOffset GetUtcNow()
    {
        var ticks = Volatile.Read(ref heldTicks);
        return ticks == Running ? System.GetUtcNow() : new DateTimeOffset(ticks, TimeSpan.Zero);
    }

    public void HoldAt(DateTime time) => Volatile.Write(ref heldTicks, time.Ticks);

    public void Run() => Volatile.Write(ref heldTicks, Running);
}
