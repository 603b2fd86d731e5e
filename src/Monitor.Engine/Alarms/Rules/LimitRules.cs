using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Engine.Alarms.Rules;

/// <summary>The clock by which a delay is measured.</summary>
internal enum DelayClock
{
    /// <summary>From when the server took in the first reading of the delay.</summary>
    Server,

    /// <summary>From that reading's own time.</summary>
    Readings,
}

/// <summary>One level's limits, warning or critical: when its delay runs, and when that flips it.</summary>
internal static class LimitRules
{
    /// <summary>Which of K_R, Pt and Pd are past their limits.</summary>
    public static Causes CausesPast(double kr, Performance performance, Limits limits)
    {
        var pt = performance.Pt < limits.Pt ? Causes.Pt : Causes.None;
        var pd = performance.Pd < limits.Pd ? Causes.Pd : Causes.None;
        var degradation = kr >= limits.Kr ? Causes.Kr : Causes.None;
        return pt | pd | degradation;
    }

    /// <summary>Keeps a delay running for as long as the reading is on the other side of the limits.</summary>
    /// <param name="fresh">The best performance that the model can give.</param>
    /// <param name="fromNow">The delay to start, if none is running.</param>
    public static LimitState Judge(
        LimitState state,
        Limits limits,
        double deadband,
        Performance fresh,
        double kr,
        Performance performance,
        RunningDelay fromNow
    )
    {
        var isPast = CausesPast(kr, performance, limits) != Causes.None;
        var isCrossing = state.Breached ? !isPast && IsClear(kr, performance, limits, deadband, fresh) : isPast;
        if (!isCrossing)
        {
            return state with { Running = null };
        }

        return state with
        {
            Running = state.Running ?? fromNow,
        };
    }

    /// <summary>When the running delay runs out, on the server's clock. Null if none is running.</summary>
    public static DateTime? EndOfDelay(LimitState state, Severity severity, Policy policy)
    {
        if (state.Running is not { } delay)
        {
            return null;
        }

        return delay.Since + LengthOfDelay(state, severity, policy);
    }

    /// <summary>Flips the state if its delay has run out by this time.</summary>
    public static LimitState FinishDelay(
        LimitState state,
        Severity severity,
        Policy policy,
        DelayClock clock,
        DateTime until
    )
    {
        if (state.Running is not { } delay)
        {
            return state;
        }

        var start = clock == DelayClock.Server ? delay.Since : delay.FirstTs;
        var hasRunOut = until - start >= LengthOfDelay(state, severity, policy);
        return hasRunOut ? new LimitState(!state.Breached, Running: null) : state;
    }

    /// <summary>The deadband stops at a fresh operator's values, or a high limit could never clear.</summary>
    public static Limits LimitsToClear(Limits limits, double deadband, Performance fresh)
    {
        var pt = Math.Min(limits.Pt + deadband, fresh.Pt);
        var pd = Math.Min(limits.Pd + deadband, fresh.Pd);

        // A K_R at its limit is past it, so this limit lies just above the highest K_R that clears.
        var highestKr = Math.Max(0, Math.Round(limits.Kr!.Value - deadband, digits: 12));
        return new Limits(pt, pd) { Kr = Math.Min(Math.BitIncrement(highestKr), limits.Kr.Value) };
    }

    private static bool IsClear(
        double kr,
        Performance performance,
        Limits limits,
        double deadband,
        Performance fresh
    ) => CausesPast(kr, performance, LimitsToClear(limits, deadband, fresh)) == Causes.None;

    private static TimeSpan LengthOfDelay(LimitState state, Severity severity, Policy policy)
    {
        if (state.Breached)
        {
            return AlarmRule.Seconds(policy.ClearDelaySeconds);
        }

        var seconds = severity == Severity.Critical ? policy.CriticalDelaySeconds : policy.WarningDelaySeconds;
        return AlarmRule.Seconds(seconds);
    }
}
