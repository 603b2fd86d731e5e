using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Shifts;
using static OperatorMonitor.Engine.Alarms.AlarmState;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>
/// The alarm rule: (state, input, time) → (state, events). It has no clock. What falls due between two calls is
/// dated when it fell due, so the events are the same however often it is called, and across a restart.
/// </summary>
internal ref struct AlarmRule
{
    public static readonly TimeSpan DefaultBreak = TimeSpan.FromHours(1);
    public static readonly TimeSpan LongestShelf = TimeSpan.FromHours(12);

    /// <summary>How far a reading's time may be ahead of the server's.</summary>
    public static readonly TimeSpan AllowedSkew = TimeSpan.FromSeconds(60);

    private AlarmRuleState watch;
    private ModelAndPolicy terms;
    private ShiftCalendar calendar;
    private DateTime now;
    private long nextAlarmId;
    private List<AlarmEvent>? events;
    private List<DutyEvent>? dutyEvents;

    public static AlarmRuleResult Apply(
        AlarmRuleState watch,
        ModelAndPolicy terms,
        ShiftCalendar calendar,
        AlarmRuleInput input,
        DateTime now,
        long nextAlarmId
    )
    {
        var rule = new AlarmRule
        {
            watch = watch,
            terms = terms,
            calendar = calendar,
            nextAlarmId = nextAlarmId,
            now = DateTime.MinValue,
        };
        rule.RunUntil(now);
        rule.Take(input);
        rule.RunUntil(now);
        return new AlarmRuleResult(
            rule.watch,
            (IReadOnlyList<AlarmEvent>?)rule.events ?? [],
            (IReadOnlyList<DutyEvent>?)rule.dutyEvents ?? [],
            rule.nextAlarmId
        );
    }

    /// <summary>Whether a reading counts now. If not, it is history: it neither raises nor clears anything.</summary>
    public static bool IsLive(AlarmRuleState watch, Reading reading, DateTime now) =>
        // A newest reading far in the future means that the server's clock was set back. It must not shut out all that follow.
        reading.ExpiresAt > now
        && (watch.Latest is not { } latest || reading.Ts > latest.Ts || latest.Ts > now + AllowedSkew);

    /// <summary>When something next happens with no input at all.</summary>
    public static DateTime? NextDeadline(AlarmRuleState watch, Policy policy) =>
        Earlier(
            Earlier(
                Earlier(watch.BreakUntil, NoDataDue(watch, policy)),
                Earlier(watch.PerformanceAlarm?.ShelvedUntil, watch.NoDataAlarm?.ShelvedUntil)
            ),
            Earlier(
                watch.Warning.Running?.Since + DelayOf(watch.Warning, Severity.Warning, policy),
                watch.Critical.Running?.Since + DelayOf(watch.Critical, Severity.Critical, policy)
            )
        );

    private void RunUntil(DateTime end)
    {
        while (NextDeadline(watch, terms.Policy) is { } due && due <= end)
        {
            now = due > now ? due : now;

            // Delays come before expiry: a reading that lasts exactly as long as a delay has held for all of it.
            var at = now;
            FinishDelays(delay => at - delay.Since);
            if (watch.BreakUntil <= now)
            {
                ChangeDuty(Duty.On, until: null);
            }

            if (NoDataDue(watch, terms.Policy) <= now)
            {
                FallSilent();
            }

            foreach (var alarm in watch.OpenAlarms)
            {
                if (alarm.ShelvedUntil <= now)
                {
                    Unshelve(alarm, AlarmChange.ShelfExpired, by: null);
                }
            }
        }

        now = end;
    }

    private void Take(AlarmRuleInput input)
    {
        switch (input)
        {
            case AlarmRuleInput.Measured { Reading: var reading } when IsLive(watch, reading, now):
                Measure(reading);
                break;
            case AlarmRuleInput.SetDuty { Duty: Duty.Break, Until: null } when watch.SignedOffUntil > now:
                // Such a break would end on duty, against the supervisor's word.
                break;
            case AlarmRuleInput.SetDuty change:
                ChangeDuty(change.Duty, change.Until);
                break;
            case AlarmRuleInput.Reassigned change:
                terms = change.ModelAndPolicy;
                Assess();
                break;
            case AlarmRuleInput.Acknowledge action
                when Find(action.AlarmId) is { State: Unacknowledged or Returned } alarm
                    && !(action.Seen < alarm.Severity):
                var acknowledged = alarm with
                {
                    State = alarm.State == Returned ? Closed : Acknowledged,
                    AcknowledgedBy = action.By,
                    AcknowledgedAt = now,
                };
                Record(AlarmChange.Acknowledged, acknowledged, action.By, action.Comment);
                break;
            case AlarmRuleInput.Shelve action when Find(action.AlarmId) is { } alarm:
                var until = now + (action.For < LongestShelf ? action.For : LongestShelf);
                Record(
                    AlarmChange.Shelved,
                    alarm with
                    {
                        State = Shelved,
                        ShelvedUntil = until,
                        ShelvedBy = action.By,
                        ShelveReason = action.Reason,
                    },
                    action.By,
                    action.Reason
                );
                break;
            case AlarmRuleInput.Unshelve action when Find(action.AlarmId) is { State: Shelved } alarm:
                Unshelve(alarm, AlarmChange.Unshelved, action.By);
                break;
        }
    }

    private void Measure(Reading reading)
    {
        // Readings that arrive in one batch have no time between them on our clock, but their own times show how long a value held.
        // Time that has not yet passed does not count.
        var heldUntil = reading.Ts < now ? reading.Ts : now;
        if (reading.Ts <= watch.Latest?.ExpiresAt)
        {
            FinishDelays(delay => heldUntil - delay.FirstTs);
        }

        watch = watch with { Latest = reading };
        if (watch.Duty == Duty.Off && !(watch.SignedOffUntil > now))
        {
            ChangeDuty(Duty.On, until: null);
        }

        End(watch.NoDataAlarm, EndReason.DataResumed);
        Assess();
    }

    private void ChangeDuty(Duty duty, DateTime? until)
    {
        var (same, breakUntil) = (duty == watch.Duty, watch.BreakUntil);
        watch = watch with
        {
            Duty = duty,
            DutySince = same ? watch.DutySince : now,

            // An agent that repeats "break" does not make the break longer.
            BreakUntil = duty == Duty.Break ? until ?? watch.BreakUntil ?? now + DefaultBreak : null,
            SignedOffUntil = duty == Duty.Off ? until ?? watch.SignedOffUntil : null,
        };
        if (!same || watch.BreakUntil != breakUntil)
        {
            (dutyEvents ??= []).Add(new DutyEvent(now, duty, watch.DutySince, watch.BreakUntil));
        }

        if (same)
        {
            return;
        }

        if (duty == Duty.On)
        {
            Assess();
            return;
        }

        var reason = duty == Duty.Break ? EndReason.Break : EndReason.OffDuty;
        watch = watch with { Warning = default, Critical = default };
        End(watch.PerformanceAlarm, reason);
        End(watch.NoDataAlarm, reason);
    }

    /// <summary>Silence stops the delays in both directions, and leaves a performance alarm as it is.</summary>
    private void FallSilent()
    {
        if (Excuse(watch) > now)
        {
            StopDelays();
            return;
        }

        // Going off duty would end a performance alarm, which silence must never do.
        if (watch.Severity is null && watch.Latest is { } latest && calendar.EndsShift(watch.DutySince, latest.Ts, now))
        {
            ChangeDuty(Duty.Off, until: null);
            return;
        }

        StopDelays();
        Hold(watch.NoDataAlarm, AlarmKind.NoData, Severity.Warning, Causes.None);
    }

    private void StopDelays() =>
        watch = watch with
        {
            Warning = watch.Warning with { Running = null },
            Critical = watch.Critical with { Running = null },
        };

    /// <summary>Starts or stops each level's delay according to the current reading.</summary>
    private void Assess()
    {
        if (watch.Duty != Duty.On || watch.CurrentAt(now) is not { } reading)
        {
            return;
        }

        var performance = terms.Model.Evaluate(reading.Kr);
        var warning = Assess(watch.Warning, terms.Policy.Warning, performance, reading.Ts);
        var critical = Assess(watch.Critical, terms.Policy.Critical, performance, reading.Ts);
        if (warning != watch.Warning || critical != watch.Critical)
        {
            watch = watch with { Warning = warning, Critical = critical };
        }

        var at = now;
        if (!FinishDelays(delay => at - delay.Since))
        {
            Reconcile();
        }
    }

    private readonly LimitState Assess(LimitState level, Limits limits, Performance performance, DateTime ts)
    {
        var (fresh, deadband) = (terms.Model.Fresh, terms.Policy.Deadband);
        var below = Below(performance, limits) != Causes.None;
        var clearAt = new Limits(Math.Min(limits.Pt + deadband, fresh.Pt), Math.Min(limits.Pd + deadband, fresh.Pd));
        var changing = level.Breached ? !below && Below(performance, clearAt) == Causes.None : below;
        return level with { Running = changing ? level.Running ?? new RunningDelay(now, ts) : null };
    }

    /// <summary>Flips each level whose delay has run out, and says whether one did.</summary>
    private bool FinishDelays(Func<RunningDelay, TimeSpan> elapsed)
    {
        var warning = Finish(watch.Warning, Severity.Warning, terms.Policy, elapsed);
        var critical = Finish(watch.Critical, Severity.Critical, terms.Policy, elapsed);
        if (warning == watch.Warning && critical == watch.Critical)
        {
            return false;
        }

        // Critical includes warning, so that leaving critical is no all-clear while the warning limit is still missed.
        watch = watch with
        {
            Warning = critical.Breached && !warning.Breached ? new LimitState(true, null) : warning,
            Critical = critical,
        };
        Reconcile();
        return true;
    }

    /// <summary>Brings the performance alarm into line with the levels.</summary>
    private void Reconcile()
    {
        if (watch is { Severity: { } severity, Latest: { } reading })
        {
            Hold(
                watch.PerformanceAlarm,
                AlarmKind.Performance,
                severity,
                Below(terms.Model.Evaluate(reading.Kr), terms.Policy.LimitsOf(severity))
            );
        }
        else
        {
            End(watch.PerformanceAlarm, EndReason.Recovered);
        }
    }

    /// <summary>The condition holds, at this severity.</summary>
    private void Hold(Alarm? alarm, AlarmKind kind, Severity severity, Causes causes)
    {
        if (alarm is null)
        {
            Record(
                AlarmChange.Raised,
                new Alarm
                {
                    Id = nextAlarmId++,
                    Kind = kind,
                    Severity = severity,
                    PeakSeverity = severity,
                    Causes = causes,
                    State = Unacknowledged,
                    RaisedAt = now,
                    BeganAt = now,
                    WaitingSince = now,
                }
            );
            return;
        }

        if (alarm.EndedAt is null && severity == alarm.Severity)
        {
            if (!alarm.Causes.HasFlag(causes))
            {
                Record(AlarmChange.CausesGrew, alarm with { Causes = alarm.Causes | causes });
            }

            return;
        }

        var rose = severity > alarm.Severity;
        var held = alarm with
        {
            Severity = severity,
            PeakSeverity = severity > alarm.PeakSeverity ? severity : alarm.PeakSeverity,
            Causes = causes == Causes.None ? alarm.Causes : causes,
            BeganAt = alarm.EndedAt is null ? alarm.BeganAt : now,
            EndedAt = null,
            EndReason = null,
        };
        var change =
            alarm.EndedAt is not null ? AlarmChange.RaisedAgain
            : rose ? AlarmChange.SeverityRose
            : AlarmChange.SeverityFell;
        Record(change, rose || alarm.State == Returned ? CallForAttention(held) : held);
    }

    private void End(Alarm? alarm, EndReason reason)
    {
        if (alarm is { EndedAt: null })
        {
            Record(
                AlarmChange.Ended,
                alarm with
                {
                    EndedAt = now,
                    EndReason = reason,
                    State = alarm.State switch
                    {
                        Unacknowledged => Returned,
                        Acknowledged => Closed,
                        var other => other,
                    },
                }
            );
        }
    }

    private void Unshelve(Alarm alarm, AlarmChange change, string? by) =>
        Record(
            change,
            alarm.EndedAt is null ? CallForAttention(alarm) : OffTheShelf(alarm) with { State = Closed },
            by
        );

    private void Record(AlarmChange change, Alarm alarm, string? actor = null, string? comment = null)
    {
        (events ??= []).Add(new AlarmEvent(now, change, alarm, watch.CurrentAt(now)?.Kr, actor, comment));
        var open = alarm.State == Closed ? null : alarm;
        watch =
            alarm.Kind == AlarmKind.Performance
                ? watch with
                {
                    PerformanceAlarm = open,
                }
                : watch with
                {
                    NoDataAlarm = open,
                };
    }

    private readonly Alarm? Find(long id) => watch.OpenAlarms.FirstOrDefault(alarm => alarm.Id == id);

    private readonly Alarm CallForAttention(Alarm alarm) =>
        OffTheShelf(alarm) with
        {
            State = Unacknowledged,
            AcknowledgedBy = null,
            AcknowledgedAt = null,
            WaitingSince = alarm.State is Unacknowledged or Returned ? alarm.WaitingSince : now,
        };

    private static Alarm OffTheShelf(Alarm alarm) =>
        alarm with
        {
            ShelvedUntil = null,
            ShelvedBy = null,
            ShelveReason = null,
        };

    private static LimitState Finish(
        LimitState level,
        Severity severity,
        Policy policy,
        Func<RunningDelay, TimeSpan> elapsed
    ) =>
        level.Running is { } delay && elapsed(delay) >= DelayOf(level, severity, policy)
            ? new LimitState(!level.Breached, null)
            : level;

    private static TimeSpan DelayOf(LimitState level, Severity severity, Policy policy) =>
        Seconds(
            level.Breached ? policy.ClearDelaySeconds
            : severity == Severity.Critical ? policy.CriticalDelaySeconds
            : policy.WarningDelaySeconds
        );

    /// <summary>Someone who has just come on duty has one stale time in which to send a first reading.</summary>
    private static DateTime? NoDataDue(AlarmRuleState watch, Policy policy)
    {
        if (watch.Duty != Duty.On || watch.NoDataAlarm is { EndedAt: null })
        {
            return null;
        }

        var due = watch.CurrentAt(watch.DutySince)?.ExpiresAt ?? watch.DutySince + Seconds(policy.StaleAfterSeconds);

        // An excuse puts off the alarm, but running delays still stop when the reading expires.
        return Excuse(watch) is { } until && until > due && watch is { Warning.Running: null, Critical.Running: null }
            ? until
            : due;
    }

    /// <summary>Check-ins do not come through a broker.</summary>
    private static DateTime? Excuse(AlarmRuleState watch) =>
        watch.Latest?.Source == ReadingSource.CheckIn ? null : watch.ExcusedUntil;

    private static Causes Below(Performance performance, Limits limits) =>
        (performance.Pt < limits.Pt ? Causes.Pt : Causes.None) | (performance.Pd < limits.Pd ? Causes.Pd : Causes.None);

    /// <summary>Whole milliseconds, as times are stored.</summary>
    public static TimeSpan Seconds(double seconds) => TimeSpan.FromMilliseconds((long)Math.Round(seconds * 1000));

    private static DateTime? Earlier(DateTime? left, DateTime? right) => left is null || right < left ? right : left;
}
