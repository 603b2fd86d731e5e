namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Tells a workstation's slow clock from a backlog: its readings come a while apart, and stay equally old.</summary>
internal sealed class ExpectedClock
{
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly List<(TimeSpan At, TimeSpan Age)> tooOld = [];

    /// <summary>Until when it counts as slow. Null unless it has been found so.</summary>
    public TimeSpan? SlowUntil { get; private set; }

    public void TakeTooOld(TimeSpan now, TimeSpan age)
    {
        if (SlowUntil > now)
        {
            SlowUntil = SlowUntil - now < Memory / 2 ? now + Memory : SlowUntil;
            return;
        }

        if (tooOld is [.., var last])
        {
            var gap = now - last.At;
            if (gap < Second)
            {
                return;
            }

            var staysAsOld = (age - last.Age).Duration() <= Second || (age - last.Age).Duration() <= gap / 4;
            if (gap > Memory || !staysAsOld)
            {
                tooOld.Clear();
            }
        }

        tooOld.Add((now, age));
        if (tooOld.Count == 3)
        {
            SlowUntil = now + Memory;
            tooOld.Clear();
        }
    }

    /// <summary>A restart forgets what was only a suspicion.</summary>
    public void DropSuspicion() => tooOld.Clear();

    public void Reset()
    {
        SlowUntil = null;
        tooOld.Clear();
    }
}
