using NodaTime;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>
/// Turns a log's times into UTC. Nothing is guessed: what is ambiguous refuses the whole file, and names the option
/// that settles it.
/// </summary>
/// <param name="findOrder">Asked at the first date whose order is in doubt, if <paramref name="order"/> is null.</param>
internal sealed class LogClock(
    DateTimeZone? zone,
    DateOrder? order,
    RepeatedHour? repeatedHour,
    Func<DateOrder> findOrder,
    DateTime now
)
{
    /// <summary>West of Greenwich, the first hours of 1970 in UTC are still in 1969.</summary>
    private const int EarliestLocalYear = 1969;

    /// <summary>How far each operator's rows have come through each night's repeated hour.</summary>
    private readonly Dictionary<(string Operator, LocalDate Night), RepeatedHourProgress> progress = [];

    // Neighbouring entries often have the same time, which is then parsed only once.
    private string lastText = "";
    private LogTime lastTime;

    private DateTime earliestElapsed = DateTime.MaxValue;
    private DateTime latestElapsed = DateTime.MinValue;

    /// <summary>What the log's numbers count. Null if nothing says so.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>The moment from which the times count. Null if they are dates.</summary>
    public DateTime? Start { get; init; }

    public TimeTally Tally { get; } = new();

    /// <summary>From the earliest elapsed time to the latest, whether or not they could be taken.</summary>
    public TimeSpan ElapsedSpan => latestElapsed - earliestElapsed;

    /// <summary>Gives the cause if this one time is bad, and otherwise null.</summary>
    public string? ToUtc(string text, long line, string operatorKey, out DateTime utc)
    {
        utc = default;
        var time = Parse(text);
        if (Start is { } start)
        {
            return FromElapsed(start, text, time, out utc);
        }

        if (IsElapsed(time))
        {
            Tally.AddElapsed(line, text);
            return time.IsCount
                ? $"'{Excerpt.Of(text)}' is no time from {LogTime.FirstPlausibleYear} until now."
                : ExplainUnusable(text, time.Kind);
        }

        if (time.Kind is not (LogTimeKind.Instant or LogTimeKind.Local))
        {
            return ExplainUnusable(text, time.Kind);
        }

        Tally.AddDate(line, text, time);
        if (order is null && (time.IsOrderAmbiguous || time.HasShortYear))
        {
            order = findOrder();
        }

        if (time.AsWritten(order ?? DateOrder.Dmy) is not { Year: >= EarliestLocalYear } written)
        {
            return $"'{Excerpt.Of(text)}' is no date that exists from 1970 on.";
        }

        if (time.Offset is { } offset)
        {
            utc = DateTime.SpecifyKind(written - offset, DateTimeKind.Utc);
            return CheckRange(utc, text);
        }

        var zoned = InZone(LocalDateTime.FromDateTime(written), text, line, operatorKey);
        if (zoned is null)
        {
            return $"'{Excerpt.Of(text)}' does not exist in {zone!.Id}: the clocks went forward.";
        }

        utc = zoned.Value.ToDateTimeUtc();
        return CheckRange(utc, text);
    }

    private bool IsElapsed(LogTime time)
    {
        if (!time.IsCount)
        {
            return time.Kind == LogTimeKind.TimeOfDay;
        }

        // A spreadsheet counts days, so a number of its size under a heading such as "time (s)" is none of its dates.
        var contradictsUnit = Unit is not null && time.Offset is null;
        var isImplausible = time.Year < LogTime.FirstPlausibleYear || time.Year > now.Year + 1;
        return contradictsUnit || isImplausible;
    }

    private string? FromElapsed(DateTime start, string text, LogTime time, out DateTime utc)
    {
        const decimal MostMilliseconds = 1e13m;
        utc = default;
        var milliseconds = (decimal)time.Clock.TotalMilliseconds;
        if (LogTime.TryParseNumber(text, out var count))
        {
            milliseconds = Math.Min(count, MostMilliseconds * 1_000_000) * LogUnits.MillisecondsIn(Unit ?? TimeUnit.S);
        }
        else if (time.Kind != LogTimeKind.TimeOfDay)
        {
            return $"'{Excerpt.Of(text)}' is no elapsed time. Write it like 90.5 or 00:01:30, or give no start.";
        }

        utc = start.AddTicks((long)Math.Min(milliseconds, MostMilliseconds) * TimeSpan.TicksPerMillisecond);
        earliestElapsed = TimeMath.Earlier(earliestElapsed, utc);
        latestElapsed = TimeMath.Later(latestElapsed, utc);
        return CheckRange(utc, text);
    }

    private LogTime Parse(string text)
    {
        if (text != lastText)
        {
            lastTime = LogTime.Parse(text);
            lastText = text;
        }

        return lastTime;
    }

    private static string ExplainUnusable(string text, LogTimeKind kind)
    {
        if (text.Length == 0)
        {
            return "The time is missing.";
        }

        var problem = kind switch
        {
            LogTimeKind.DateOnly => "has no time of day.",
            LogTimeKind.TimeOfDay => "has no date.",
            _ when text.Contains("E+", StringComparison.OrdinalIgnoreCase) =>
                "has lost digits in a spreadsheet. Format the column as a whole number, and save it again.",
            _ => "is not a time. Write it like 2026-03-17T07:00:00Z.",
        };
        return $"'{Excerpt.Of(text)}' {problem}";
    }

    private string? CheckRange(DateTime utc, string text)
    {
        if (utc > now + AlarmRule.AllowedSkew)
        {
            return $"'{Excerpt.Of(text)}' is in the future.";
        }

        if (utc < DateTime.UnixEpoch)
        {
            return $"'{Excerpt.Of(text)}' is before 1970.";
        }

        return null;
    }

    /// <summary>Null for a time that the clocks skipped.</summary>
    private ZonedDateTime? InZone(LocalDateTime local, string text, long line, string operatorKey)
    {
        if (zone is null)
        {
            throw new InvalidInputException(
                "timezone",
                $"Line {line}: '{Excerpt.Of(text)}' names no time zone. Give the one that the log was written in, like Europe/Berlin or UTC."
            );
        }

        var mapping = zone.MapLocal(local);
        if (mapping.Count == 0)
        {
            return null;
        }

        if (mapping.Count == 1)
        {
            return mapping.Single();
        }

        if (repeatedHour is null)
        {
            throw new InvalidInputException(
                "repeatedHour",
                $"Line {line}: '{Excerpt.Of(text)}' occurs twice in {zone.Id}, as the clocks went back. Give first, second, or in-order if the rows run from old to new through both."
            );
        }

        var passing = repeatedHour == RepeatedHour.InOrder ? FollowRepeatedHour(operatorKey, local) : repeatedHour;
        return passing == RepeatedHour.First ? mapping.First() : mapping.Last();
    }

    /// <summary>
    /// Notes the time, and gives its passing: the first, until the operator's times have jumped back.
    /// </summary>
    private RepeatedHour FollowRepeatedHour(string operatorKey, LocalDateTime local)
    {
        var key = (operatorKey, local.Date);
        var hasJumpedBack = progress.TryGetValue(key, out var before) && (before.HasJumpedBack || local <= before.Last);
        progress[key] = new RepeatedHourProgress(local, hasJumpedBack);
        return hasJumpedBack ? RepeatedHour.Second : RepeatedHour.First;
    }

    private readonly record struct RepeatedHourProgress(LocalDateTime Last, bool HasJumpedBack);
}
