using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>What follows from a change of duty, and when silence calls for one or for an alarm.</summary>
internal static class DutyRules
{
    public static readonly TimeSpan DefaultBreak = TimeSpan.FromHours(1);

    /// <summary>A "break" this soon after the last is the same break: its hour, and an hour back at work.</summary>
    public static readonly TimeSpan RepeatedBreakWithin = TimeSpan.FromHours(2);

    /// <summary>Time to sit down, open the page and take the 3-minute test.</summary>
    public static readonly TimeSpan CheckInGrace = TimeSpan.FromMinutes(10);

    /// <param name="until">The end of a break, or until when signing off holds. Null keeps what there is.</param>
    public static AlarmRuleState Change(AlarmRuleState state, Duty duty, DateTime? until, DateTime now)
    {
        DateTime? breakUntil = duty == Duty.Break ? until ?? state.BreakUntil ?? now + DefaultBreak : null;
        var signedOffUntil = duty == Duty.Off ? until ?? state.SignedOffUntil : null;
        state = state with { BreakUntil = breakUntil, SignedOffUntil = signedOffUntil };
        if (duty == state.Duty)
        {
            return state;
        }

        state = state with
        {
            Duty = duty,
            DutySince = now,
            PresentSince = state.Duty == Duty.Off ? now : state.PresentSince,
            ReportingWhileOffSince = null,
            AwaitedSince = duty == Duty.On ? state.AwaitedSince : null,
            PresenceQuestion = PresenceQuestion.NotAsked,
        };
        return duty switch
        {
            Duty.On => state with { OnlyChecksIn = state.HasCheckInLink && !state.HasAgent },
            Duty.Break => VoidCheckIn(WithoutBreaches(state)),
            _ => WithoutBreaches(state),
        };
    }

    /// <summary>Whether an agent's "break", sent at this time, only says again what it has said.</summary>
    public static bool RepeatsBreak(AlarmRuleState state, DateTime sentAt) =>
        state.AgentBreakAt is { } previous && sentAt - previous <= RepeatedBreakWithin;

    /// <summary>How long someone who has just come on duty has for a first reading.</summary>
    public static TimeSpan Grace(bool onlyChecksIn, Policy policy)
    {
        var staleTime = AlarmRule.Seconds(policy.StaleAfterSeconds);
        return onlyChecksIn && staleTime < CheckInGrace ? CheckInGrace : staleTime;
    }

    /// <summary>
    /// When they will have no current reading and no excuse. Null if they are away, have their alarm, or will by
    /// then be leaving.
    /// </summary>
    public static DateTime? SilenceDeadline(AlarmRuleState state, Policy policy)
    {
        var isAlarmed = state.NoDataAlarm is { EndedAt: null };
        if (state.Duty != Duty.On || isAlarmed)
        {
            return null;
        }

        var silentAt = SilentAt(state, policy);
        if (RosterRules.IsLeavingAt(state, silentAt))
        {
            return null;
        }

        return state.SilenceExcusedUntil is { } excusedUntil ? TimeMath.Later(silentAt, excusedUntil) : silentAt;
    }

    /// <summary>People turn away and get up, so the camera may lose them for a while. Null if they do not use it.</summary>
    public static DateTime? EndOfCameraGrace(AlarmRuleState state, Policy policy)
    {
        if (!state.UsesCamera)
        {
            return null;
        }

        var unseenSince = TimeMath.Later(state.Camera.Latest!.Value.ExpiresAt, state.DutySince);
        return unseenSince + AlarmRule.Seconds(policy.CameraGraceSeconds);
    }

    /// <summary>A guess from the schedule, for someone whom the roster does not cover.</summary>
    public static bool IsGoingHome(AlarmRuleState state, Policy policy, ShiftCalendar calendar)
    {
        if (RosterRules.InForce(state) is not null)
        {
            return false;
        }

        // Going off duty would end a performance alarm, which silence must never do.
        var isInBreach = state.Severity is not null;
        var hasEverReported = state.LastToExpire is not null || state.VoidedCheckInTs is not null;
        return !isInBreach && hasEverReported && calendar.IsGoingHome(state.DutySince, SilentAt(state, policy));
    }

    /// <summary>When the last reading of this duty runs out or, without one, the grace for a first.</summary>
    private static DateTime SilentAt(AlarmRuleState state, Policy policy)
    {
        if (RosterRules.IsAwaited(state))
        {
            return RosterRules.ArrivalDeadline(state, policy);
        }

        var silentAt =
            state.LastToExpire is { } last && last.ExpiresAt > state.DutySince
                ? last.ExpiresAt
                : state.DutySince + Grace(state.OnlyChecksIn, policy);
        return TimeMath.Later(silentAt, EndOfCameraGrace(state, policy) ?? silentAt);
    }

    private static AlarmRuleState WithoutBreaches(AlarmRuleState state) =>
        state with
        {
            Agent = state.Agent.WithLimits(default, default),
            Camera = state.Camera.WithLimits(default, default),
            CheckIn = state.CheckIn.WithLimits(default, default),
        };

    /// <summary>How they felt before a break says nothing of how they are after it.</summary>
    public static AlarmRuleState VoidCheckIn(AlarmRuleState state)
    {
        if (state.CheckIn.Latest is not { } checkIn)
        {
            return state;
        }

        return state with
        {
            CheckIn = SourceState.None,
            VoidedCheckInTs = checkIn.Ts,
        };
    }
}
