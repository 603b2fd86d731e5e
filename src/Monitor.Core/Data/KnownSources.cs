using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data;

/// <summary>Each source's latest reading as the server had it at one time, read back from the store.</summary>
/// <param name="Agent">It may be from an imported log, if those were asked for.</param>
internal sealed record KnownSources(StoredReading? Agent, StoredReading? CheckIn)
{
    /// <summary>Oldest first.</summary>
    public IEnumerable<StoredReading> Readings =>
        new[] { Agent, CheckIn }.OfType<StoredReading>().OrderBy(reading => reading.ArrivedAt);

    /// <param name="at">Only readings that had arrived by then.</param>
    /// <param name="voidedCheckInTs">A check-in up to this time was voided by a break.</param>
    /// <param name="counted">Live readings, and perhaps imported ones.</param>
    /// <param name="mostAhead">How far a reading's own time may be after <paramref name="at"/>.</param>
    public static KnownSources Read(
        ReadingReader readings,
        int operatorId,
        DateTime at,
        DateTime? voidedCheckInTs,
        Counted counted = Counted.Live,
        TimeSpan? mostAhead = null
    )
    {
        IEnumerable<StoredReading> Arrived(TimeRange range, Counted only) =>
            readings.NewestFirst(operatorId, range, only).Where(reading => reading.ArrivedAt <= at);

        var everything = new TimeRange(To: at + (mostAhead ?? AlarmRule.AllowedSkew) + TimeSpan.FromMilliseconds(1));
        if (First(Arrived(everything, counted)) is not { } newest)
        {
            return new KnownSources(Agent: null, CheckIn: null);
        }

        var remembered = everything with { From = newest.Ts - AlarmRuleState.SourceMemory };
        var agents = Counted.Agent | (counted & Counted.Imported);
        var isCheckIn = newest.Source == ReadingSource.CheckIn;
        var checkIn = isCheckIn ? newest : First(Arrived(remembered, Counted.CheckIn));
        var agent = isCheckIn ? First(Arrived(remembered, agents)) : newest;
        if (agent is { Reading.IsStampedAhead: true } ahead)
        {
            agent = LastToArrive(ahead, Arrived(remembered, agents));
        }

        var isVoided = checkIn is { } given && voidedCheckInTs is { } voided && given.Ts <= voided;
        return new KnownSources(agent, isVoided ? null : checkIn);
    }

    /// <summary>Gives the state these readings, and keeps its limits.</summary>
    public AlarmRuleState AddTo(
        AlarmRuleState state,
        ReadingReader readings,
        int operatorId,
        Policy policy,
        DateTime at
    )
    {
        var run = Agent is { WasLive: true } latest
            ? ReadSameValueRun(latest, readings, operatorId, policy, at)
            : default;
        return state with
        {
            Agent = state.Agent with { Latest = Agent?.Reading, SameValue = run },
            CheckIn = state.CheckIn with { Latest = CheckIn?.Reading },
        };
    }

    private static StoredReading? First(IEnumerable<StoredReading> readings) =>
        readings.Select(reading => (StoredReading?)reading).FirstOrDefault();

    /// <summary>A reading that was stamped ahead may have been replaced by one that is stored before it.</summary>
    private static StoredReading LastToArrive(StoredReading newest, IEnumerable<StoredReading> newestFirst)
    {
        var last = newest;
        foreach (var reading in newestFirst)
        {
            var couldHaveOvertaken = reading.Ts >= last.ArrivedAt - AlarmRule.AllowedSkew;
            if (!couldHaveOvertaken)
            {
                break;
            }

            var winsTie = reading.ArrivedAt == last.ArrivedAt && last.Arrival == Arrival.Overtaken;
            if (reading.ArrivedAt > last.ArrivedAt || winsTie)
            {
                last = reading;
            }
        }

        return last;
    }

    /// <summary>It reads back only as far as it takes to tell that the agent is stuck.</summary>
    private static SameValueRun ReadSameValueRun(
        StoredReading latest,
        ReadingReader readings,
        int operatorId,
        Policy policy,
        DateTime at
    )
    {
        var run = new SameValueRun(latest.Ts, Count: 1);
        if (policy.StuckAfterSeconds == 0)
        {
            return run;
        }

        var before = new TimeRange(latest.Ts - AlarmRuleState.SourceMemory, latest.Ts);
        foreach (var earlier in readings.NewestFirst(operatorId, before, Counted.Agent))
        {
            var continuesRun = earlier.Kr == latest.Kr && earlier.Reading.ExpiresAt >= run.Since;
            if (!continuesRun || ReadingConcerns.IsStuck(run, policy, at))
            {
                break;
            }

            run = new SameValueRun(earlier.Ts, run.Count + 1);
        }

        return run;
    }
}
