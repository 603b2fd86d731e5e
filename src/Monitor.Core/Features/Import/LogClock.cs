using NodaTime;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Turns a log's times into UTC. What is ambiguous refuses the whole file, naming the option that settles it: nothing is guessed.</summary>
internal sealed class LogClock(
    DateTimeZone? zone,
    DateOrder? order,
    RepeatedHour? repeated,
    Func<DateOrder?> findOrder,
    DateTime now
)
{
    private readonly Dictionary<(string Operator, LocalDate Night), (LocalDateTime Last, bool JumpedBack)> passings =
    [];
    private (string Text, LogTime Time) last = ("", default);

    /// <summary>Gives the cause if this one time is bad.</summary>
    public string? ToUtc(string text, long line, string who, out DateTime utc)
    {
        utc = default;
        var time = (last = text == last.Text ? last : (text, LogTime.Parse(text))).Time;
        if (time.Kind is not (LogTimeKind.Instant or LogTimeKind.Local))
        {
            return text.Length == 0
                ? "The time is missing."
                : $"'{Excerpt.Of(text)}' "
                    + time.Kind switch
                    {
                        LogTimeKind.DateOnly => "has no time of day.",
                        LogTimeKind.TimeOfDay => "has no date.",
                        _ when text.Contains("E+", StringComparison.OrdinalIgnoreCase) =>
                            "has lost digits in a spreadsheet. Format the column as a whole number, and save it again.",
                        _ => "is not a time. Write it like 2026-03-17T07:00:00Z.",
                    };
        }

        if (time is { OrderIsOpen: true } && time.First != time.Second && Math.Min(time.First, time.Second) <= 12)
        {
            order ??= findOrder()
                ?? throw new InvalidInputException(
                    "dateOrder",
                    $"Line {line}: nothing in the file says whether '{Excerpt.Of(text)}' has the day or the month first. Give dmy or mdy."
                );
        }

        if (time.Written(order ?? DateOrder.Dmy) is not { Year: >= 1969 } written)
        {
            return $"'{Excerpt.Of(text)}' is no date that exists from 1970 on.";
        }

        if (time.Offset is { } offset)
        {
            utc = DateTime.SpecifyKind(written - offset, DateTimeKind.Utc);
        }
        else if (InZone(LocalDateTime.FromDateTime(written), text, line, who) is { } zoned)
        {
            utc = zoned.ToDateTimeUtc();
        }
        else
        {
            return $"'{Excerpt.Of(text)}' does not exist in {zone!.Id}: the clocks went forward.";
        }

        return utc > now + AlarmRule.AllowedSkew ? $"'{Excerpt.Of(text)}' is in the future."
            : utc < DateTime.UnixEpoch ? $"'{Excerpt.Of(text)}' is before 1970."
            : null;
    }

    private ZonedDateTime? InZone(LocalDateTime local, string text, long line, string who)
    {
        var mapping = (
            zone
            ?? throw new InvalidInputException(
                "timezone",
                $"Line {line}: '{Excerpt.Of(text)}' names no time zone. Give the one that the log was written in, like Europe/Berlin or UTC."
            )
        ).MapLocal(local);
        if (mapping.Count < 2)
        {
            return mapping.Count == 1 ? mapping.Single() : null;
        }

        if (repeated is null)
        {
            throw new InvalidInputException(
                "repeatedHour",
                $"Line {line}: '{Excerpt.Of(text)}' occurs twice in {zone.Id}, as the clocks went back. Give first, second, or in-order if the rows run from old to new through both."
            );
        }

        if (repeated != RepeatedHour.InOrder)
        {
            return repeated == RepeatedHour.First ? mapping.First() : mapping.Last();
        }

        var jumpedBack =
            passings.TryGetValue((who, local.Date), out var before) && (before.JumpedBack || local <= before.Last);
        passings[(who, local.Date)] = (local, jumpedBack);
        return jumpedBack ? mapping.Last() : mapping.First();
    }
}
