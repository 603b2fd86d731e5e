using OperatorMonitor.Engine.Alarms.Rules;

namespace OperatorMonitor.Engine.Alarms;

// The steps of the rule that set and clear the flags which the journal keeps.
internal ref partial struct AlarmRule
{
    /// <summary>Notes a reading that came too old. Once that shows a slow clock, it puts them on duty as a reading would.</summary>
    private void TakeTooOld(AlarmRuleInput.TooOld message)
    {
        // A backlog beside current readings says nothing about the workstation's clock.
        if (state.Agent.CurrentAt(now) is not null)
        {
            return;
        }

        SetFlags(ClockRules.Take(state, message, now));
        if (state is { SlowClock: not null, Duty: Duty.Off } && !state.IsSignedOffAt(now))
        {
            ChangeDuty(Duty.On, until: null);
        }
    }

    /// <summary>Updates the flags of a slow clock and of a takeover for a reading that came in time.</summary>
    private void FollowReading(AlarmRuleInput.Measured measured)
    {
        var doubtsClock = state.SlowClock is not null || state.LateRun is not null;
        if (doubtsClock && measured.Reading.Source == ReadingSource.Agent)
        {
            SetFlags(state with { SlowClock = null, LateRun = null });
        }

        if (state.Takeover is { } takeover)
        {
            SetFlags(state with { Takeover = takeover.After(measured) });
        }
    }

    /// <summary>Goes on with this state, and journals it if a replay would show it otherwise.</summary>
    private void SetFlags(AlarmRuleState next)
    {
        var isNews = JournalledFlagsOf(next) != JournalledFlagsOf(state);
        state = next;
        if (isNews)
        {
            RecordDuty(state.Duty, isOfFlag: true);
        }
    }

    private static (bool, bool, bool, DateTime?) JournalledFlagsOf(AlarmRuleState state) =>
        (
            state.SlowClock is not null,
            state.Takeover is { IsInQuestion: true },
            state.IsWorseThanUsual,
            state.ReadingsEndedAt
        );
}
