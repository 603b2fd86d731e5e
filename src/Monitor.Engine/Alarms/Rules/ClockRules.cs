namespace OperatorMonitor.Engine.Alarms.Rules;

/// <summary>A workstation whose readings keep arriving too old to count.</summary>
/// <param name="Lag">Their age on arrival when that was found.</param>
/// <param name="Until">When it is forgotten, unless more of them come.</param>
internal sealed record SlowClock(DateTime Since, TimeSpan Lag, DateTime Until);

/// <summary>Messages in a row that were all about equally old. The time and the age are those of the last.</summary>
internal sealed record LateRun(DateTime ReceivedAt, TimeSpan Age, int Count);

/// <summary>
/// Tells a slow clock from a backlog. A backlog catches up, so each message is younger than the last. Those of a slow
/// clock stay equally old.
/// </summary>
internal static class ClockRules
{
    private const int MessagesToTell = 3;

    /// <summary>Stamps may be in whole seconds, so ages that differ by this much are equal.</summary>
    private static readonly TimeSpan Resolution = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(10);

    public static AlarmRuleState Take(AlarmRuleState state, AlarmRuleInput.TooOld message, DateTime now)
    {
        if (state.SlowClock is { } known)
        {
            // The end is stored, so it is not moved with every message.
            var endsSoon = known.Until - now < Memory / 2;
            return endsSoon ? state with { SlowClock = known with { Until = now + Memory } } : state;
        }

        var run = Extend(state.LateRun, message);
        if (run.Count < MessagesToTell)
        {
            return state with { LateRun = run };
        }

        return state with
        {
            SlowClock = new SlowClock(now, message.Age, now + Memory),
            LateRun = null,
        };
    }

    private static LateRun Extend(LateRun? run, AlarmRuleInput.TooOld message)
    {
        var first = new LateRun(message.ReceivedAt, message.Age, Count: 1);
        if (run is null)
        {
            return first;
        }

        var gap = message.ReceivedAt - run.ReceivedAt;
        if (gap < Resolution)
        {
            return run;
        }

        var drift = (message.Age - run.Age).Duration();
        var staysAsOld = drift <= Resolution || drift <= gap / 4;
        return staysAsOld && gap <= Memory ? first with { Count = run.Count + 1 } : first;
    }
}
