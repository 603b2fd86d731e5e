using static OperatorMonitor.Engine.Alarms.TimeMath;

namespace OperatorMonitor.Engine.Alarms;

// The steps of the rule that change an operator's duty.
internal ref partial struct AlarmRule
{
    private void TakeDuty(AlarmRuleInput.SetDuty order)
    {
        // A break ends on duty, so only one with a return time may undo a supervisor's signing off.
        var isOpenEndedBreak = order is { Duty: Duty.Break, Until: null };
        if (isOpenEndedBreak && state.IsSignedOffAt(now))
        {
            return;
        }

        ChangeDuty(order.Duty, order.Until);
    }

    private void TakeAgentDuty(AlarmRuleInput.AgentDuty word)
    {
        if (RosterRules.Overrules(state, word.Duty, now))
        {
            return;
        }

        if (word.Duty != Duty.Break)
        {
            state = state with { AgentBreakAt = null };
            ChangeDuty(word.Duty, until: null);
            return;
        }

        var isRepeat = DutyRules.RepeatsBreak(state, word.SentAt);
        state = state with { AgentBreakAt = Later(word.SentAt, state.AgentBreakAt ?? word.SentAt) };

        var breakEnd = word.SentAt + DutyRules.DefaultBreak;
        var isOver = breakEnd <= now;
        var isAwayAlready = state.Duty == Duty.Break || state.IsSignedOffAt(now);
        if (!isRepeat && !isOver && !isAwayAlready)
        {
            ChangeDuty(Duty.Break, breakEnd);
        }
    }

    private void TakeRoster(RosteredDuty? duty)
    {
        var before = state;
        state = state with { Rostered = duty };
        if (duty is null)
        {
            state = state with { AwaitedSince = null };
            var neverCame = RosterRules.IsAwaited(before) && before.PresentSince >= before.AwaitedSince;
            if (neverCame)
            {
                ChangeDuty(Duty.Off, until: null);
            }
        }
        else if (!RosterRules.IsSameDuty(before, duty, now) && state.Duty != Duty.Break)
        {
            // A check-in from before they went home does not show that they have come back.
            state = state.Duty == Duty.Off ? DutyRules.VoidCheckIn(state) : state;
            state = state with { AwaitedSince = duty.Start };
            ChangeDuty(Duty.On, until: null);
        }

        var isRecorded = state.Duty != before.Duty;
        if (!isRecorded && duty != before.Rostered)
        {
            RecordDuty(before.Duty);
        }
    }

    private void CorrectRoster(RosteredDuty duty)
    {
        var awaitedSince = RosterRules.IsAwaited(state) ? duty.Start : state.AwaitedSince;
        state = state with { Rostered = duty, AwaitedSince = awaitedSince };
        RecordDuty(state.Duty);
    }

    /// <summary>That is going home, unless they are on a break, the roster still expects them, or an alarm holds.</summary>
    private void LeaveDesk()
    {
        var isStillWatched = RosterRules.IsMidDuty(state, now) || state.Severity is not null;
        if (state.Duty == Duty.On && !isStillWatched)
        {
            ChangeDuty(Duty.Off, until: null);
        }
    }

    /// <summary>A sign-off ends too, since it was about whoever was there before.</summary>
    private void StandDown()
    {
        End(state.PerformanceAlarm, EndReason.Seated);
        End(state.NoDataAlarm, EndReason.Seated);
        state = state with { Rostered = null };
        ChangeDuty(Duty.Off, until: state.SignedOffUntil is null ? null : now);
    }

    private void ChangeDuty(Duty duty, DateTime? until)
    {
        var before = state;
        state = DutyRules.Change(before, duty, until, now);

        var isNewDuty = duty != before.Duty;
        var holdsForAnotherTime =
            state.BreakUntil != before.BreakUntil || state.SignedOffUntil != before.SignedOffUntil;
        if (isNewDuty || holdsForAnotherTime)
        {
            RecordDuty(before.Duty);
        }

        if (!isNewDuty)
        {
            return;
        }

        if (duty == Duty.On)
        {
            JudgeCurrentReadings();
            return;
        }

        var reason = duty == Duty.Break ? EndReason.Break : EndReason.OffDuty;
        End(state.PerformanceAlarm, reason);
        End(state.NoDataAlarm, reason);
    }

    /// <summary>No source is current. That leaves a performance alarm as it is.</summary>
    private void HandleSilence()
    {
        if (DutyRules.IsGoingHome(state, policy, calendar))
        {
            ChangeDuty(Duty.Off, until: null);
            return;
        }

        var causes = RosterRules.IsAwaited(state) ? Causes.NotArrived : Causes.None;
        Hold(state.NoDataAlarm, AlarmKind.NoData, Severity.Warning, causes);
    }

    private void RecordDuty(Duty former)
    {
        dutyEvents ??= [];
        dutyEvents.Add(new DutyEvent(now, former, state));
    }
}
