namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>The promises that are checked. A failure keeps its promise while it shrinks.</summary>
internal enum Promise
{
    NothingThrows,
    NobodyIsUnwatched,
    WorstReadingCounts,
    OffDutyHasAReason,
    BreaksEnd,
    AbsenceIsShown,
    SeatsAreRight,
    BreachHasAnAlarm,
    RecoveryIsTrue,
    AlarmHasACause,
    CriticalAlarmReminds,
    LastWordIsTrue,
    GroupFiresWithItsMembers,
    ReplayEqualsLive,
    SummariesEqualReadings,
    SleepiestRatingCalls,
    RelapseSounds,
    RecoveryFollowsBetterReading,
    StaffedDeskIsWatched,
    SlowClockIsShown,
    TakeoverIsAsked,
    AgentEndsNoAlarmUnseen,
}

/// <param name="Channel">The channel that it is about, if any.</param>
internal sealed record Violation(Promise Promise, string Words, string? Channel = null);

/// <summary>A violation, and its place in the day's timeline.</summary>
internal sealed record Finding(Violation Violation, DateTime At, int EntriesBefore);
