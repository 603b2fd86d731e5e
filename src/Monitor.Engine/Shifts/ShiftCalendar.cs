using NodaTime;

namespace OperatorMonitor.Engine.Shifts;

/// <summary>From <paramref name="Start"/> until just before <paramref name="End"/>, in UTC.</summary>
/// <param name="Name">Null for the time between shifts.</param>
internal sealed record Shift(string? Name, DateTime Start, DateTime End);

/// <summary>The site's shifts at any time, under the schedule that was in force then.</summary>
internal sealed class ShiftCalendar
{
    private readonly Version[] versions;

    /// <param name="schedules">Each with the time from which it holds, oldest first. The first also covers all earlier time.</param>
    /// <param name="defaultZone">For a schedule that names none.</param>
    public ShiftCalendar(IReadOnlyList<(DateTime From, Schedule Schedule)> schedules, DateTimeZone defaultZone)
    {
        versions =
        [
            .. schedules.Select(
                (entry, index) =>
                    new Version(
                        index == 0 ? DateTime.MinValue : entry.From,
                        index + 1 < schedules.Count ? schedules[index + 1].From : DateTime.MaxValue,
                        entry.Schedule,
                        entry.Schedule.TimeZone is { } name ? Schedule.FindZone(name) ?? defaultZone : defaultZone
                    )
            ),
        ];
    }

    public Schedule Schedule => versions[^1].Schedule;

    public DateTimeZone Zone => versions[^1].Zone;

    public DateTime ToLocal(DateTime utc) => Instant.FromDateTimeUtc(utc).InZone(Zone).ToDateTimeUnspecified();

    /// <summary>A time that the clocks pass twice is taken at its first passing, and one that they skip is moved forward.</summary>
    public DateTime ToUtc(DateTime local) => LocalDateTime.FromDateTime(local).InZoneLeniently(Zone).ToDateTimeUtc();

    /// <summary>A shift that is running when the schedule changes keeps its start, and ends at the new schedule's next change of shift.</summary>
    public Shift ShiftAt(DateTime utc)
    {
        var changes = ChangesAround(utc).ToList();
        var index = changes.FindLastIndex(change => change.At <= utc);
        return new Shift(changes[index].Name, changes[index].At, changes[index + 1].At);
    }

    /// <summary>The worked shifts that began at or before this time, newest first.</summary>
    public IEnumerable<Shift> ShiftsBackFrom(DateTime utc)
    {
        for (
            var shift = ShiftAt(utc);
            shift.Start > DateTime.UnixEpoch;
            shift = ShiftAt(shift.Start.AddMilliseconds(-1))
        )
        {
            if (shift.Name is not null)
            {
                yield return shift;
            }
        }
    }

    /// <summary>Whether a silence is someone going home. It is not if they have only just come on duty: they are the next shift.</summary>
    public bool EndsShift(DateTime dutySince, DateTime lastHeard, DateTime silentAt)
    {
        var margin = TimeSpan.FromMinutes(versions.Last(version => version.From <= silentAt).Schedule.HandoverMinutes);
        var changes = ChangesAround(lastHeard).ToList();
        return margin > TimeSpan.Zero
            && changes
                .Zip(changes.Skip(1))
                .Any(pair =>
                    pair.First.Name is not null
                    && pair.Second.At is var end
                    && end >= lastHeard - margin
                    && end <= silentAt + margin
                    && dutySince < end - margin
                );
    }

    private IEnumerable<(DateTime At, string? Name)> ChangesAround(DateTime utc) =>
        (
            from version in versions
            where version.From < utc.AddDays(4) && version.To > utc.AddDays(-4)
            from day in Enumerable.Range(-3, 7)
            let date = Instant.FromDateTimeUtc(utc).InZone(version.Zone).Date.PlusDays(day)
            from shift in version.Schedule.Shifts
            from change in new[] { (Time: shift.End, Name: null), (Time: shift.Start, Name: (string?)shift.Name) }
            let at = date.At(Schedule.ParseTime(change.Time)!.Value).InZoneLeniently(version.Zone).ToDateTimeUtc()
            where at >= version.From && at < version.To
            orderby at, change.Name is null
            select (At: at, change.Name)
        ).DistinctBy(change => change.At);

    private sealed record Version(DateTime From, DateTime To, Schedule Schedule, DateTimeZone Zone);
}
