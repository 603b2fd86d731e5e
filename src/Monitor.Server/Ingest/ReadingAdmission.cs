using OperatorMonitor.Server.History;

namespace OperatorMonitor.Server.Ingest;

/// <summary>Stores an operator's readings, and hands those that are current to the alarm rule.</summary>
internal static class ReadingAdmission
{
    /// <summary>How far readings without ts may push their times ahead, by taking a millisecond each.</summary>
    public static readonly TimeSpan LongestRunAhead = TimeSpan.FromMinutes(10);

    /// <summary>Gives how many were refused, and why the first of them was.</summary>
    /// <param name="unstamped">How to mark a reading that has no time of its own.</param>
    /// <param name="waited">Such a reading may be this old, and has that much less of its validity left.</param>
    public static (int Refused, string? Cause) Admit(Batch batch, WatchedOperator watched, List<Sample> samples, DateTime receivedAt, Arrival unstamped = Arrival.Unstamped, TimeSpan waited = default)
    {
        var (refused, cause) = (0, (string?)null);
        foreach (var sample in samples)
        {
            var stored = new StoredReading(sample.Ts ?? receivedAt, sample.Kr, sample.ValidSeconds ?? watched.ModelAndPolicy.Policy.ValidSeconds, batch.Now, sample.Ts is null ? unstamped : Arrival.Live);
            if (sample.Ts is null && waited > TimeSpan.Zero)
                stored = stored.ValidSeconds - waited.TotalSeconds is >= 1 and var left ? stored with { ValidSeconds = (int)left } : stored with { ValidSeconds = 1, Arrival = Arrival.Late };
            var (fault, added) = sample.Ts is null ? AddUnstamped(batch, watched, stored) : AddStamped(batch, ref watched, stored);
            (refused, cause) = fault is null ? (refused, cause) : (refused + 1, cause ?? fault);
            if (added is not { } reading)
                continue;

            if (sample.Ts is null && !reading.WasLive)
            {
                watched = batch.Keep(watched with { LastUndated = reading.Ts });
                continue;
            }

            // A reading that has used up most of its time on the way leaves gaps, and their cause is the same.
            var age = batch.Now - reading.Ts;
            var lateBy = !reading.WasLive && watched.RuleState.CurrentAt(batch.Now) is not null ? watched.LateBy : reading.WasLive && age.TotalSeconds * 2 < reading.ValidSeconds ? null : age;
            watched = watched with { RecentKr = watched.RecentKr.With(reading.Ts, reading.Kr), LateBy = lateBy };
            watched = reading.WasLive ? batch.Apply(watched, new AlarmRuleInput.Measured(reading.Reading)) : batch.Keep(watched);
        }

        return (refused, cause);
    }

    /// <summary>A reading without ts is the newest there is, so it goes after the operator's latest.</summary>
    private static (string? Fault, StoredReading? Added) AddUnstamped(Batch batch, WatchedOperator watched, StoredReading stored)
    {
        // They move ahead a millisecond at a time, so a latest reading well beyond the limit means that the clock was set back.
        var ahead = (watched.RuleState.Latest?.Ts is var latest && latest > watched.LastUndated ? latest : watched.LastUndated ?? latest) - stored.Ts;
        var ts = ahead >= TimeSpan.Zero && ahead < LongestRunAhead * 1.1 ? stored.Ts + ahead.Value + TimeSpan.FromMilliseconds(1) : stored.Ts;
        return ts - stored.Ts <= LongestRunAhead && batch.Readings.AddNear(watched.Number, stored with { Ts = ts }, stepMs: 1) is { } added
            ? (null, added)
            : ("Readings without ts keep coming faster than one a millisecond for this operator. Send fewer, or give each its own ts.", null);
    }

    private static (string? Fault, StoredReading? Added) AddStamped(Batch batch, ref WatchedOperator watched, StoredReading stored)
    {
        if (!AlarmRule.IsLive(watched.RuleState, stored.Reading, batch.Now))
            stored = stored with { Arrival = Arrival.Late };
        if (batch.Readings.TryAdd(watched.Number, stored) is not { } present)
            return (null, stored);

        // A reading without ts never collides: it gives way, and the stamped one takes its place.
        if (present.Arrival is not (Arrival.Unstamped or Arrival.CheckIn) || batch.Readings.AddNear(watched.Number, present, stepMs: -1) is not { } moved)
        {
            return (present.Kr == stored.Kr ? null : Invariant(
                $"A reading at {Timestamps.Format(present.Ts)} is already stored with kr {present.Kr}, so kr {stored.Kr} conflicts with it. Give each reading its own ts, and each operator one source."), null);
        }

        if (watched.RuleState.Latest?.Ts == present.Ts && stored.Reading.ExpiresAt > batch.Now)
            (watched, stored) = (watched with { RuleState = watched.RuleState with { Latest = moved.Reading } }, stored with { Arrival = Arrival.Live });
        batch.Readings.Remove(watched.Number, present.Ts);
        batch.Readings.TryAdd(watched.Number, stored);
        return (null, stored);
    }
}
