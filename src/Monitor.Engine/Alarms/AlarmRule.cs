using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Shifts;
using static OperatorMonitor.Engine.Alarms.TimeMath;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>
/// The alarm rule: (state, input, time) → (state, events). It has no clock. What falls due between two calls is
/// dated when it fell due, so the events are the same however often it is called, and across a restart.
/// </summary>
/// <remarks>
/// This type says when things happen. <see cref="LimitRules"/> judges a reading against one limit, and
/// <see cref="AlarmTransitions"/> says what becomes of an alarm. An instance lives for one call.
/// </remarks>
internal ref struct AlarmRule
{
    public static readonly TimeSpan DefaultBreak = TimeSpan.FromHours(1);
    public static readonly TimeSpan LongestShelf = TimeSpan.FromHours(12);

    /// <summary>How far a reading's time may be ahead of the server's.</summary>
    public static readonly TimeSpan AllowedSkew = TimeSpan.FromSeconds(60);

    private readonly ShiftCalendar calendar;
    private AlarmRuleState state;
    private PerformanceModel model;
    private Policy policy;
    private DateTime now = DateTime.MinValue;
    private long nextAlarmId;

    // Null until there is one, as most readings cause none.
    private List<AlarmEvent>? events;
    private List<DutyEvent>? dutyEvents;

    private AlarmRule(AlarmRuleState state, ModelAndPolicy modelAndPolicy, ShiftCalendar calendar, long nextAlarmId)
    {
        this.state = state;
        this.calendar = calendar;
        this.nextAlarmId = nextAlarmId;
        model = modelAndPolicy.Model;
        policy = modelAndPolicy.Policy;
    }

    public static AlarmRuleResult Apply(
        AlarmRuleState state,
        ModelAndPolicy modelAndPolicy,
        ShiftCalendar calendar,
        AlarmRuleInput input,
        DateTime now,
        long nextAlarmId
    )
    {
        var rule = new AlarmRule(state, modelAndPolicy, calendar, nextAlarmId);
        rule.RunUntil(now);
        rule.Take(input);

        // The input may have made something due at once.
        rule.RunUntil(now);
        return new AlarmRuleResult(rule.state, OrEmpty(rule.events), OrEmpty(rule.dutyEvents), rule.nextAlarmId);
    }

    /// <summary>Whether a reading counts now. If not, it is history: it neither raises nor clears anything.</summary>
    public static bool IsLive(AlarmRuleState state, Reading reading, DateTime now)
    {
        if (reading.ExpiresAt <= now)
        {
            return false;
        }

        if (state.Latest is not { } latest)
        {
            return true;
        }

        // A latest reading far in the future must not shut out all that follow.
        var clockWasSetBack = latest.Ts > now + AllowedSkew;
        return reading.Ts > latest.Ts || clockWasSetBack;
    }

    /// <summary>When something next happens with no input at all. Null if nothing will.</summary>
    public static DateTime? NextDeadline(AlarmRuleState state, Policy policy)
    {
        var next = state.BreakUntil;
        next = EarlierDeadline(next, SilenceDeadline(state, policy));
        next = EarlierDeadline(next, state.PerformanceAlarm?.ShelvedUntil);
        next = EarlierDeadline(next, state.NoDataAlarm?.ShelvedUntil);
        next = EarlierDeadline(next, LimitRules.EndOfDelay(state.Warning, Severity.Warning, policy));
        next = EarlierDeadline(next, LimitRules.EndOfDelay(state.Critical, Severity.Critical, policy));
        return next;
    }

    /// <summary>Whole milliseconds, as times are stored.</summary>
    public static TimeSpan Seconds(double seconds) => TimeSpan.FromMilliseconds((long)Math.Round(seconds * 1000));

    /// <summary>Goes through the deadlines up to this time, in order.</summary>
    private void RunUntil(DateTime end)
    {
        while (NextDeadline(state, policy) is { } due && due <= end)
        {
            now = Later(now, due);
            HandleWhatIsDue();
        }

        now = end;
    }

    private void HandleWhatIsDue()
    {
        // Delays come before expiry: a reading that lasts exactly as long as a delay has held for all of it.
        FinishDelays(DelayClock.Server, now);
        if (IsDue(state.BreakUntil, now))
        {
            ChangeDuty(Duty.On, until: null);
        }

        if (IsDue(SilenceDeadline(state, policy), now))
        {
            HandleSilence();
        }

        foreach (var alarm in state.OpenAlarms)
        {
            if (IsDue(alarm.ShelvedUntil, now))
            {
                Record(AlarmChange.ShelfExpired, AlarmTransitions.Unshelve(alarm, now));
            }
        }
    }

    private void Take(AlarmRuleInput input)
    {
        switch (input)
        {
            case AlarmRuleInput.Measured measured:
                TakeReading(measured.Reading);
                break;
            case AlarmRuleInput.SetDuty order:
                TakeDuty(order);
                break;
            case AlarmRuleInput.Reassigned reassigned:
                model = reassigned.ModelAndPolicy.Model;
                policy = reassigned.ModelAndPolicy.Policy;
                JudgeCurrentReading();
                break;
            case AlarmRuleInput.Acknowledge action:
                Acknowledge(action);
                break;
            case AlarmRuleInput.Shelve action:
                Shelve(action);
                break;
            case AlarmRuleInput.Unshelve action:
                Unshelve(action);
                break;
        }
    }

    private void TakeReading(Reading reading)
    {
        if (!IsLive(state, reading, now))
        {
            return;
        }

        // Readings that arrive together have no time between them on our clock, but their own times show how long a
        // value held. Time that has not yet passed does not count.
        var followsWithoutGap = state.Latest is { } latest && reading.Ts <= latest.ExpiresAt;
        if (followsWithoutGap)
        {
            FinishDelays(DelayClock.Readings, Earlier(reading.Ts, now));
        }

        state = state with { Latest = reading };
        if (state.Duty == Duty.Off && !state.IsSignedOffAt(now))
        {
            ChangeDuty(Duty.On, until: null);
        }

        End(state.NoDataAlarm, EndReason.DataResumed);
        JudgeCurrentReading();
    }

    private void TakeDuty(AlarmRuleInput.SetDuty order)
    {
        // A break ends on duty, so an agent's break would undo a supervisor's signing off.
        var isAgentsBreak = order is { Duty: Duty.Break, Until: null };
        if (isAgentsBreak && state.IsSignedOffAt(now))
        {
            return;
        }

        ChangeDuty(order.Duty, order.Until);
    }

    private void Acknowledge(AlarmRuleInput.Acknowledge action)
    {
        if (FindOpen(action.AlarmId) is not { State: AlarmState.Unacknowledged or AlarmState.Returned } alarm)
        {
            return;
        }

        var isWorseThanSeen = action.Seen is { } seen && seen < alarm.Severity;
        if (isWorseThanSeen)
        {
            return;
        }

        var acknowledged = AlarmTransitions.Acknowledge(alarm, action.By, now);
        Record(AlarmChange.Acknowledged, acknowledged, action.By, action.Comment);
    }

    private void Shelve(AlarmRuleInput.Shelve action)
    {
        if (FindOpen(action.AlarmId) is not { } alarm)
        {
            return;
        }

        var length = action.For < LongestShelf ? action.For : LongestShelf;
        var shelved = AlarmTransitions.Shelve(alarm, action.By, action.Reason, until: now + length);
        Record(AlarmChange.Shelved, shelved, action.By, action.Reason);
    }

    private void Unshelve(AlarmRuleInput.Unshelve action)
    {
        if (FindOpen(action.AlarmId) is { State: AlarmState.Shelved } alarm)
        {
            Record(AlarmChange.Unshelved, AlarmTransitions.Unshelve(alarm, now), action.By);
        }
    }

    private void ChangeDuty(Duty duty, DateTime? until)
    {
        var isNewDuty = duty != state.Duty;
        var formerBreakEnd = state.BreakUntil;

        // An agent that repeats "break" does not make the break longer.
        var breakEnd = duty == Duty.Break ? until ?? formerBreakEnd ?? now + DefaultBreak : (DateTime?)null;
        var signedOffUntil = duty == Duty.Off ? until ?? state.SignedOffUntil : null;
        var since = isNewDuty ? now : state.DutySince;
        state = state with { Duty = duty, DutySince = since, BreakUntil = breakEnd, SignedOffUntil = signedOffUntil };

        if (isNewDuty || breakEnd != formerBreakEnd)
        {
            dutyEvents ??= [];
            dutyEvents.Add(new DutyEvent(now, duty, since, breakEnd));
        }

        if (!isNewDuty)
        {
            return;
        }

        if (duty == Duty.On)
        {
            JudgeCurrentReading();
            return;
        }

        var reason = duty == Duty.Break ? EndReason.Break : EndReason.OffDuty;
        state = state with { Warning = default, Critical = default };
        End(state.PerformanceAlarm, reason);
        End(state.NoDataAlarm, reason);
    }

    /// <summary>When silence must next be dealt with. Null if they are away, or their silence has its alarm.</summary>
    private static DateTime? SilenceDeadline(AlarmRuleState state, Policy policy)
    {
        var isAlarmed = state.NoDataAlarm is { EndedAt: null };
        if (state.Duty != Duty.On || isAlarmed)
        {
            return null;
        }

        // Someone who has just come on duty has one stale time in which to send a first reading.
        var readingOfThisDuty = state.CurrentAt(state.DutySince);
        var silentAt = readingOfThisDuty?.ExpiresAt ?? state.DutySince + Seconds(policy.StaleAfterSeconds);

        // An excuse puts off the alarm, but running delays must still stop when the reading expires.
        if (state.SilenceExcusedUntil is not { } excusedUntil || state.HasRunningDelay)
        {
            return silentAt;
        }

        return Later(silentAt, excusedUntil);
    }

    /// <summary>Silence stops the delays in both directions, and leaves a performance alarm as it is.</summary>
    private void HandleSilence()
    {
        var isExcused = state.SilenceExcusedUntil is { } excusedUntil && excusedUntil > now;
        if (isExcused)
        {
            StopDelays();
            return;
        }

        if (IsGoingHome())
        {
            ChangeDuty(Duty.Off, until: null);
            return;
        }

        StopDelays();
        Hold(state.NoDataAlarm, AlarmKind.NoData, Severity.Warning, Causes.None);
    }

    private readonly bool IsGoingHome()
    {
        // Going off duty would end a performance alarm, which silence must never do.
        var isInBreach = state.Severity is not null;
        if (isInBreach || state.Latest is not { } latest)
        {
            return false;
        }

        return calendar.IsGoingHome(state.DutySince, latest.Ts, now);
    }

    private void StopDelays() =>
        state = state with
        {
            Warning = state.Warning with { Running = null },
            Critical = state.Critical with { Running = null },
        };

    /// <summary>Starts or stops each limit's delay according to the current reading.</summary>
    private void JudgeCurrentReading()
    {
        if (state.Duty != Duty.On || state.CurrentAt(now) is not { } reading)
        {
            return;
        }

        var performance = model.Evaluate(reading.Kr);
        var fromNow = new RunningDelay(now, reading.Ts);
        var warning = LimitRules.Judge(
            state.Warning,
            policy.Warning,
            policy.Deadband,
            model.Fresh,
            performance,
            fromNow
        );
        var critical = LimitRules.Judge(
            state.Critical,
            policy.Critical,
            policy.Deadband,
            model.Fresh,
            performance,
            fromNow
        );
        if (warning != state.Warning || critical != state.Critical)
        {
            state = state with { Warning = warning, Critical = critical };
        }

        // A delay of zero has run out already. If none has, the alarm's causes may still have grown.
        var oneRanOut = FinishDelays(DelayClock.Server, now);
        if (!oneRanOut)
        {
            UpdatePerformanceAlarm();
        }
    }

    /// <summary>Flips each limit whose delay has run out, with the alarm, and says whether one did.</summary>
    private bool FinishDelays(DelayClock clock, DateTime until)
    {
        var warning = LimitRules.FinishDelay(state.Warning, Severity.Warning, policy, clock, until);
        var critical = LimitRules.FinishDelay(state.Critical, Severity.Critical, policy, clock, until);
        if (warning == state.Warning && critical == state.Critical)
        {
            return false;
        }

        // Critical includes warning, so that leaving critical is no all-clear while the warning limit is still missed.
        if (critical.Breached && !warning.Breached)
        {
            warning = new LimitState(Breached: true, Running: null);
        }

        state = state with { Warning = warning, Critical = critical };
        UpdatePerformanceAlarm();
        return true;
    }

    /// <summary>Brings the performance alarm into line with the limits that are breached.</summary>
    private void UpdatePerformanceAlarm()
    {
        if (state.Severity is not { } severity || state.Latest is not { } reading)
        {
            End(state.PerformanceAlarm, EndReason.Recovered);
            return;
        }

        var causes = LimitRules.CausesBelow(model.Evaluate(reading.Kr), policy.LimitsOf(severity));
        Hold(state.PerformanceAlarm, AlarmKind.Performance, severity, causes);
    }

    /// <summary>The condition holds at this severity: raises its alarm, or records what is new about it.</summary>
    private void Hold(Alarm? alarm, AlarmKind kind, Severity severity, Causes causes)
    {
        if (alarm is null)
        {
            Record(AlarmChange.Raised, AlarmTransitions.Raise(nextAlarmId, kind, severity, causes, now));
            nextAlarmId++;
            return;
        }

        if (alarm.EndedAt is not null)
        {
            Record(AlarmChange.RaisedAgain, AlarmTransitions.HoldAt(alarm, severity, causes, now));
        }
        else if (severity != alarm.Severity)
        {
            var change = severity > alarm.Severity ? AlarmChange.SeverityRose : AlarmChange.SeverityFell;
            Record(change, AlarmTransitions.HoldAt(alarm, severity, causes, now));
        }
        else if (!alarm.Causes.HasFlag(causes))
        {
            Record(AlarmChange.CausesGrew, alarm with { Causes = alarm.Causes | causes });
        }
    }

    /// <summary>Ends the alarm's condition, if there is an alarm and its condition holds.</summary>
    private void End(Alarm? alarm, EndReason reason)
    {
        if (alarm is { EndedAt: null })
        {
            Record(AlarmChange.Ended, AlarmTransitions.End(alarm, reason, now));
        }
    }

    private void Record(AlarmChange change, Alarm alarm, string? actor = null, string? comment = null)
    {
        events ??= [];
        events.Add(new AlarmEvent(now, change, alarm, state.CurrentAt(now)?.Kr, actor, comment));

        var stillOpen = alarm.State == AlarmState.Closed ? null : alarm;
        if (alarm.Kind == AlarmKind.Performance)
        {
            state = state with { PerformanceAlarm = stillOpen };
        }
        else
        {
            state = state with { NoDataAlarm = stillOpen };
        }
    }

    private readonly Alarm? FindOpen(long id) => state.OpenAlarms.FirstOrDefault(alarm => alarm.Id == id);

    private static IReadOnlyList<T> OrEmpty<T>(IReadOnlyList<T>? items) => items ?? [];
}
