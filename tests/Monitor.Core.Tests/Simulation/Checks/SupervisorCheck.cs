namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>What a supervisor would expect without having read the manual. It knows no model, limit or deadband.</summary>
internal sealed class SupervisorCheck
{
    /// <summary>No simulated policy delays a warning for longer.</summary>
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMinutes(1);

    /// <summary>By the alarm's id: when its condition had last begun as a supervisor acted on it.</summary>
    private readonly Dictionary<long, (DateTime BeganAt, bool HoldsSilence)> seen = [];

    /// <summary>By operator: their count of better readings when they were last seen without an alarm.</summary>
    private readonly Dictionary<string, int> improvementsBeforeAlarm = [];

    private long lastRecovery;

    public void NoteSeen(ShownAlarm alarm, bool holdsSilence) => seen[alarm.Id] = (alarm.BeganAt, holdsSilence);

    /// <summary>One entry for each check, which is null if it passed.</summary>
    public IEnumerable<Violation?> Of(World world)
    {
        foreach (var (row, who) in world.Server.ReadRecoveries(after: lastRecovery))
        {
            lastRecovery = row;
            yield return OfRecovery(world.Model[who]);
        }

        foreach (var expected in world.Model.Operators)
        {
            var shown = world.Board[expected.Id];
            yield return OfRating(expected, shown, world.Clock);
            yield return OfRelapse(shown);
            yield return OfClock(expected, shown);
            yield return OfTakeover(expected, shown);
            if (shown.Holding(ShownAlarm.Performance) is null)
            {
                improvementsBeforeAlarm[expected.Id] = expected.Improvements;
            }
        }

        yield return OfStaffedDesk(world);
    }

    /// <summary>After an agent's word, each performance alarm that held still holds, or waits for a supervisor.</summary>
    public static Violation? OfAgentsWord(
        Dictionary<string, ShownOperator> before,
        Dictionary<string, ShownOperator> after
    )
    {
        var inAlarm = before.Values.Where(shown => shown.Holding(ShownAlarm.Performance) is not null);
        var lost = inAlarm.FirstOrDefault(shown =>
            after[shown.Id].Open(ShownAlarm.Performance) is not ({ EndedAt: null } or { State: "returned" })
        );
        return lost is null
            ? null
            : new Violation(Promise.AgentEndsNoAlarmUnseen, $"{lost.Id}'s alarm is gone, and no supervisor knows.");
    }

    private static Violation? OfTakeover(ExpectedOperator expected, ShownOperator shown)
    {
        var isAsked = shown.Flags.Contains("takeover-unconfirmed");
        var words = isAsked ? "is in doubt for no reason" : "may have someone else's readings, and nobody is asked";
        return isAsked == expected.Takeover is { IsAsked: true }
            ? null
            : new Violation(Promise.TakeoverIsAsked, $"{shown.Id} {words}.");
    }

    private static Violation? OfRating(ExpectedOperator expected, ShownOperator shown, DayClock clock)
    {
        var longAgo = clock.Now - LongestDelay;
        var rating = expected.Current.Find(reading => reading.Source == ExpectedReading.CheckIn);
        var isSleepiest = rating?.Kr == Palette.KrOfRating[Palette.SleepiestRating] && rating.AsOf <= longAgo;
        var isAtWork = shown.Duty == ExpectedOperator.On && clock.SteadyAt(shown.DutySince) <= longAgo;
        var isMissed = isSleepiest && isAtWork && shown.Holding(ShownAlarm.Performance) is null;
        return isMissed
            ? new Violation(Promise.SleepiestRatingCalls, $"{shown.Id} is fighting sleep on duty, and has no alarm.")
            : null;
    }

    private static Violation? OfClock(ExpectedOperator expected, ShownOperator shown)
    {
        var isFlagged = shown.Flags.Contains("clock-behind");
        var words = isFlagged ? "is flagged for a clock that is right" : "has a slow clock, and nothing shows it";
        return isFlagged == expected.HasSlowClock
            ? null
            : new Violation(Promise.SlowClockIsShown, $"{shown.Id} {words}.");
    }

    /// <summary>A stand-in that is on duty has a reading, a grace or an alarm, as <see cref="WatchCheck"/> holds.</summary>
    private static Violation? OfStaffedDesk(World world)
    {
        var isWatched = world.Board.Values.Any(shown => shown is { Desk: Cast.StaffedDesk, Duty: ExpectedOperator.On });
        return isWatched
            ? null
            : new Violation(
                Promise.StaffedDeskIsWatched,
                "Nobody is at work at the staffed desk, and no alarm will come."
            );
    }

    private Violation? OfRecovery(ExpectedOperator expected) =>
        expected.Improvements > improvementsBeforeAlarm.GetValueOrDefault(expected.Id)
            ? null
            : new Violation(
                Promise.RecoveryFollowsBetterReading,
                $"{expected.Id} has recovered without a better reading."
            );

    private Violation? OfRelapse(ShownOperator shown)
    {
        var quiet = shown.Alarms.Where(alarm => alarm is { EndedAt: null, State: not "unacknowledged" });
        return quiet.All(MayBeQuiet)
            ? null
            : new Violation(Promise.RelapseSounds, $"{shown.Id}'s condition has come back, and nothing sounds.");
    }

    private bool MayBeQuiet(ShownAlarm alarm) =>
        seen.TryGetValue(alarm.Id, out var then) && (then.BeganAt == alarm.BeganAt || then.HoldsSilence);
}
