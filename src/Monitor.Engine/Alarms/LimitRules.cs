using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>The clock by which a delay is measured.</summary>
internal enum DelayClock
{
    /// <summary>From when the server took in the first reading of the delay.</summary>
    Server,

    /// <summary>From that reading's own time.</summary>
    Readings,
}

/// <summary>One pair of limits, warning or critical: when its delay runs, and when that flips it.</summary>
internal static class LimitRules
{
    /// <summary>Which of Pt and Pd are below their limits.</summary>
    public static Causes CausesBelow(Performance performance, Limits limits)
    {
        var pt = performance.Pt < limits.Pt ? Causes.Pt : Causes.None;
        var pd = performance.Pd < limits.Pd ? Causes.Pd : Causes.None;
        return pt | pd;
    }

    /// <summary>Keeps a delay running for as long as the performance is on the other side of the limits.</summary>
    /// <param name="fresh">The best performance that the model can give.</param>
    /// <param name="fromNow">The delay to start, if none is running.</param>
    public static LimitState Judge(
        LimitState state,
        Limits limits,
        double deadband,
        Performance fresh,
        Performance performance,
        RunningDelay fromNow
    )
    {
        var isBelow = CausesBelow(performance, limits) != Causes.None;
        var isClear = !isBelow && IsPastDeadband(performance, limits, deadband, fresh);
        var isCrossing = state.Breached ? isClear : isBelow;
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
        return new Limits(pt, pd);
    }

    private static bool IsPastDeadband(Performance performance, Limits limits, double deadband, Performance fresh) =>
        CausesBelow(performance, LimitsToClear(limits, deadband, fresh)) == Causes.None;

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
