using OperatorMonitor.Core.Data.Readings;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>How many of a message's readings could not be stored, and why the first of them could not.</summary>
internal readonly record struct RefusedReadings(int Count, string? FirstCause)
{
    public RefusedReadings Plus(RefusedReadings others) => new(Count + others.Count, FirstCause ?? others.FirstCause);
}

/// <summary>Stores an operator's readings, and hands those that are current to the alarm rule.</summary>
internal static class ReadingAdmission
{
    /// <summary>How far readings without ts may push their times ahead, by taking a millisecond each.</summary>
    public static readonly TimeSpan LongestRunAhead = TimeSpan.FromMinutes(10);

    private const string TooFast =
        "Readings without ts keep coming faster than one a millisecond for this operator. Send fewer, or give each its own ts.";

    /// <param name="unstamped">How to mark a reading that has no time of its own.</param>
    /// <param name="waited">Such a reading may be this old, and has that much less of its validity left.</param>
    public static RefusedReadings Admit(
        Batch batch,
        WatchedOperator watched,
        List<Sample> samples,
        DateTime receivedAt,
        Arrival unstamped = Arrival.Unstamped,
        TimeSpan waited = default,
        bool isFromDesk = false
    )
    {
        RefusedReadings refused = default;
        foreach (var sample in samples)
        {
            var validSeconds = sample.ValidSeconds ?? watched.Policy.ValidSeconds;
            Outcome outcome;
            if (sample.Ts is { } ts)
            {
                var reading = new StoredReading(ts, sample.Kr, validSeconds, batch.Now, Arrival.Live);
                outcome = AdmitStamped(batch, watched, reading, isFromDesk);
            }
            else
            {
                var reading = new StoredReading(receivedAt, sample.Kr, validSeconds, batch.Now, unstamped);
                outcome = AdmitUnstamped(batch, watched, DeductWait(reading, waited), isFromDesk);
            }

            watched = outcome.Operator;
            if (outcome.Fault is { } fault)
            {
                refused = refused.Plus(new RefusedReadings(1, fault));
            }
        }

        return refused;
    }

    /// <summary>Stores stamped readings that are to raise nothing, however recent they are.</summary>
    public static RefusedReadings AdmitAsHistory(Batch batch, WatchedOperator watched, IEnumerable<Sample> samples)
    {
        RefusedReadings refused = default;
        foreach (var sample in samples)
        {
            var validSeconds = sample.ValidSeconds ?? watched.Policy.ValidSeconds;
            var reading = new StoredReading(sample.Ts!.Value, sample.Kr, validSeconds, batch.Now, Arrival.Late);
            if (batch.Readings.AddOrGetExisting(watched.Number, reading) is { } present && present.Kr != reading.Kr)
            {
                refused = refused.Plus(new RefusedReadings(1, DescribeConflict(present, reading)));
            }
        }

        return refused;
    }

    /// <summary>Takes the wait in a broker's queue off the reading's validity. With none left, it is only history.</summary>
    private static StoredReading DeductWait(StoredReading reading, TimeSpan waited)
    {
        if (waited <= TimeSpan.Zero)
        {
            return reading;
        }

        var secondsLeft = reading.ValidSeconds - waited.TotalSeconds;
        if (secondsLeft < 1)
        {
            return reading with { ValidSeconds = 1, Arrival = Arrival.Late };
        }

        return reading with
        {
            ValidSeconds = (int)secondsLeft,
        };
    }

    private static Outcome AdmitUnstamped(Batch batch, WatchedOperator watched, StoredReading reading, bool isFromDesk)
    {
        var ts = TimeAfterLatest(watched, reading.Source, reading.Ts);
        if (ts - reading.Ts > LongestRunAhead)
        {
            return new Outcome(watched, TooFast);
        }

        var added = batch.Readings.AddNear(watched.Number, reading with { Ts = ts }, stepMs: 1);
        if (added is not { } stored)
        {
            return new Outcome(watched, TooFast);
        }

        if (stored.WasLive)
        {
            return new Outcome(TakeStored(batch, watched, stored, isFromDesk));
        }

        // Its age is unknown, so it says nothing about the present. Only its place is kept, for the next one.
        var next = watched with { LastUndated = stored.Ts };
        batch.Operators.Update(next);
        return new Outcome(next);
    }

    /// <summary>Gives a reading without ts a time after its source's latest, since it is the newest there is.</summary>
    private static DateTime TimeAfterLatest(WatchedOperator watched, ReadingSource source, DateTime receivedAt)
    {
        var latest = watched.RuleState.Of(source).Latest?.Ts ?? DateTime.MinValue;
        var newest = TimeMath.Later(latest, watched.LastUndated ?? DateTime.MinValue);
        if (newest < receivedAt)
        {
            return receivedAt;
        }

        // They move ahead a millisecond at a time, so a latest reading well beyond the limit means that the clock was
        // set back.
        var clockWasSetBack = newest - receivedAt >= LongestRunAhead * 1.1;
        return clockWasSetBack ? receivedAt : newest.AddTicks(TimeSpan.TicksPerMillisecond);
    }

    private static Outcome AdmitStamped(Batch batch, WatchedOperator watched, StoredReading reading, bool isFromDesk)
    {
        if (!AlarmRule.IsLive(watched.RuleState, reading.Reading, batch.Now))
        {
            reading = reading with { Arrival = Arrival.Late };
        }

        var inTheWay = batch.Readings.AddOrGetExisting(watched.Number, reading);
        if (inTheWay is not { } present)
        {
            return new Outcome(TakeStored(batch, watched, reading, isFromDesk));
        }

        // A reading without ts, or of another source, never collides: it moves back, and the stamped one takes its place.
        var givesWay =
            present.Arrival is Arrival.Unstamped or Arrival.CheckIn || present.Source == ReadingSource.Camera;
        if (givesWay)
        {
            var moved = batch.Readings.AddNear(watched.Number, present, stepMs: -1);
            if (moved is not null)
            {
                return TakePlaceOf(batch, watched, reading, moved.Value, isFromDesk);
            }
        }

        var isRepeat = present.Kr == reading.Kr;
        return isRepeat ? new Outcome(watched) : new Outcome(watched, DescribeConflict(present, reading));
    }

    /// <param name="moved">The reading that stood at this one's time, as it is stored now.</param>
    private static Outcome TakePlaceOf(
        Batch batch,
        WatchedOperator watched,
        StoredReading reading,
        StoredReading moved,
        bool isFromDesk
    )
    {
        // It may have been late only because the moved reading was the latest, and had the very same time.
        var movedWasLatest = watched.RuleState.Of(moved.Source).Latest is { } latest && latest.Ts == reading.Ts;
        if (movedWasLatest && reading.Reading.ExpiresAt > batch.Now)
        {
            var source = watched.RuleState.Of(moved.Source) with { Latest = moved.Reading };
            watched = watched with { RuleState = watched.RuleState.With(moved.Source, source) };
            if (AlarmRule.IsLive(watched.RuleState, reading.Reading, batch.Now))
            {
                reading = reading with { Arrival = Arrival.Live };
            }
        }

        batch.Readings.Remove(watched.Number, reading.Ts);
        batch.Readings.AddOrGetExisting(watched.Number, reading);
        return new Outcome(TakeStored(batch, watched, reading, isFromDesk));
    }

    /// <summary>
    /// Shows a stored reading on the operator's tile, and gives it to the alarm rule if it is current.
    /// </summary>
    private static WatchedOperator TakeStored(
        Batch batch,
        WatchedOperator watched,
        StoredReading reading,
        bool isFromDesk
    )
    {
        var next = watched with
        {
            RecentKr = watched.RecentKr.With(reading.Ts, reading.Kr),
            LateBy = LatenessAfter(reading, watched, batch.Now),
        };
        if (reading.WasLive)
        {
            MarkIfOvertakenAtOnce(batch, watched, reading);
            return batch.ApplyRule(next, new AlarmRuleInput.Measured(reading.Reading, isFromDesk));
        }

        batch.Operators.Update(next);
        return next;
    }

    /// <summary>
    /// Of two readings that arrived in one millisecond, the store would take the one stamped later for the last.
    /// </summary>
    private static void MarkIfOvertakenAtOnce(Batch batch, WatchedOperator watched, StoredReading reading)
    {
        if (watched.RuleState.Of(reading.Source).Latest is not { } latest)
        {
            return;
        }

        if (latest.ArrivedAt != batch.Now || !AlarmRule.Overtakes(reading.Reading, latest))
        {
            return;
        }

        // Adding is the one way to ask the writer for a row. The row is not there if the clock has been set back.
        var stored = batch.Readings.AddOrGetExisting(watched.Number, reading with { Ts = latest.Ts });
        batch.Readings.Remove(watched.Number, latest.Ts);
        if (stored is { } overtaken)
        {
            batch.Readings.AddOrGetExisting(watched.Number, overtaken with { Arrival = Arrival.Overtaken });
        }
    }

    /// <summary>
    /// How old the operator's readings are on arrival, if that is what leaves them unwatched. Null if they come in
    /// time.
    /// </summary>
    private static TimeSpan? LatenessAfter(StoredReading reading, WatchedOperator watched, DateTime now)
    {
        var age = now - reading.Ts;
        if (reading.WasLive)
        {
            // One that has used up half of its time on the way leaves gaps, just as one that is too late does.
            var cameInTime = age.TotalSeconds * 2 < reading.ValidSeconds;
            return cameInTime ? null : age;
        }

        // A backlog beside current readings says nothing about the workstation's clock.
        var hasCurrentReading = watched.RuleState.CurrentAt(now) is not null;
        return hasCurrentReading ? watched.LateBy : age;
    }

    private static string DescribeConflict(StoredReading present, StoredReading reading) =>
        Invariant(
            $"A reading at {Timestamps.Format(present.Ts)} is already stored with kr {present.Kr}, so kr {reading.Kr} conflicts with it. Give each reading its own ts, and each operator one source."
        );

    /// <param name="Operator">As they are after the reading.</param>
    /// <param name="Fault">Why the reading was refused. Null if it was stored, now or before.</param>
    private readonly record struct Outcome(WatchedOperator Operator, string? Fault = null);
}
