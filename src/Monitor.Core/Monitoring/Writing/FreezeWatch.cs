namespace OperatorMonitor.Core.Monitoring.Writing;

/// <summary>
/// Notices that the whole process stood still, as when its machine was paused. It goes by the machine's running time, so
/// that a step of the clock is not taken for that, and has a timer of its own, so that a slow commit is not either.
/// </summary>
internal sealed class FreezeWatch : IDisposable
{
    public static readonly TimeSpan Shortest = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();
    private readonly TimeProvider machine;
    private readonly ITimer timer;
    private long lastAwake;
    private Freeze? last;

    public FreezeWatch(TimeProvider machine)
    {
        this.machine = machine;
        lastAwake = machine.GetTimestamp();
        timer = machine.CreateTimer(_ => Check(), state: null, Interval, Interval);
    }

    /// <summary>Gives the last freeze, which may have ended just now. Null if there has been none.</summary>
    public Freeze? Check()
    {
        lock (gate)
        {
            var now = machine.GetTimestamp();
            var asleep = machine.GetElapsedTime(lastAwake, now);

            // A server that froze again and again would otherwise excuse a dead sensor for ever.
            var hadRecovered = last is null || machine.GetElapsedTime(last.EndedAt, lastAwake) > OutageTracker.Grace;
            if (asleep >= Shortest && hadRecovered)
            {
                last = new Freeze(asleep, EndedAt: now);
            }

            lastAwake = now;
            return last;
        }
    }

    public void Dispose() => timer.Dispose();

    /// <param name="EndedAt">A timestamp of the machine.</param>
    internal sealed record Freeze(TimeSpan Length, long EndedAt);
}
