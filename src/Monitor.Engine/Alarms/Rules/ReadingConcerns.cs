namespace OperatorMonitor.Engine.Alarms.Rules;

/// <summary>
/// What can be wrong with an operator's readings without raising an alarm. Each follows from the state and the time.
/// </summary>
internal static class ReadingConcerns
{
    /// <summary>Fewer readings than this may well be the same by chance.</summary>
    public const int FewestStuckReadings = 30;

    /// <summary>
    /// The last reading of each source that reported during this duty and has stopped, while another is current.
    /// </summary>
    public static List<Reading> OfSilentSources(AlarmRuleState state, DateTime now)
    {
        if (state.Duty != Duty.On || state.CurrentAt(now) is not { } current)
        {
            return [];
        }

        bool HasStopped(Reading last) => last.ExpiresAt <= now && last.ExpiresAt > state.PresentSince;

        var latest = state.Sources.Select(source => source.Latest).OfType<Reading>();
        return [.. latest.Where(last => HasStopped(last) && AlarmRuleState.IsRemembered(last.Ts, besides: current.Ts))];
    }

    /// <summary>Since when the agent has sent the very same value. Null unless that is long and often enough.</summary>
    public static DateTime? StuckSince(AlarmRuleState state, Policy policy, DateTime now)
    {
        var isReporting = state.Duty == Duty.On && state.Agent.CurrentAt(now) is not null;
        var run = state.Agent.SameValue;
        return isReporting && IsStuck(run, policy, now) ? run.Since : null;
    }

    public static bool IsStuck(SameValueRun run, Policy policy, DateTime now)
    {
        if (policy.StuckAfterSeconds == 0 || run.Count < FewestStuckReadings)
        {
            return false;
        }

        return now - run.Since >= AlarmRule.Seconds(policy.StuckAfterSeconds);
    }

    public static bool IsReportingWhileOff(AlarmRuleState state, DateTime now)
    {
        var wasSignedOff = state.Duty == Duty.Off && state.SignedOffUntil is not null;
        bool CameSince(SourceState source) => source.CurrentAt(now)?.ArrivedAt > state.DutySince;

        return wasSignedOff && (CameSince(state.Agent) || CameSince(state.Camera));
    }
}
