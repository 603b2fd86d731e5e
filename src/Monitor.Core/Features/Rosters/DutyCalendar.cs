using Ical.Net;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using Ical.Net.Evaluation;
using NodaTime;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>Reads a roster from iCalendar. An event's summary names the person, and its location the desk.</summary>
internal static class DutyCalendar
{
    public const string Mark = "BEGIN:VCALENDAR";
    private const int DaysOfEndlessRepeat = 366;
    private const int MostRepeatingEvents = 2000;
    private const int FirstYearOfRepeats = 2000;

    /// <summary>A rule such as "every 30 February" would otherwise be searched for ever.</summary>
    private const int MostStepsWithoutMatch = 1000;

    public static void Read(string text, RosterOptions options, DateTime now, RosterDraft draft)
    {
        try
        {
            var start = text.IndexOf(Mark, StringComparison.OrdinalIgnoreCase);
            foreach (var calendar in CalendarCollection.Load(WithoutStraySpaces(text[start..])))
            {
                Read(calendar, options, now, draft);
            }
        }
        catch (Exception error) when (error is not (InvalidInputException or OutOfMemoryException))
        {
            // A damaged calendar can fail in any way inside its reader.
            throw new InvalidInputException(
                "",
                $"The calendar cannot be read ({Excerpt.Of(error.Message, length: 80)}). Export it again as .ics."
            );
        }
    }

    private static void Read(Calendar calendar, RosterOptions options, DateTime now, RosterDraft draft)
    {
        if (calendar.Events.Count(one => one.RecurrenceRule is not null) > MostRepeatingEvents)
        {
            throw new InvalidInputException(
                "",
                Invariant(
                    $"The calendar has more than the limit of {MostRepeatingEvents:N0} repeating events. Split it."
                )
            );
        }

        // Events are numbered in place of lines.
        var numbers = new Dictionary<object, long>(ReferenceEqualityComparer.Instance);
        foreach (var one in calendar.Events.ToList())
        {
            numbers[one] = numbers.Count + 1;
            if (FaultIn(one) is { } fault)
            {
                draft.Reject(new DraftFault(numbers[one], PersonOf(one, options), Day: null, fault));
                calendar.Events.Remove(one);
            }
            else
            {
                EndEndlessRepeat(one, now, draft);
            }
        }

        var evaluation = new EvaluationOptions { MaxUnmatchedIncrementsLimit = MostStepsWithoutMatch };
        var earliest = new CalDateTime(now - DutyLimits.FurthestBack);
        foreach (var (index, occurrence) in calendar.GetOccurrences<CalendarEvent>(earliest, evaluation).Index())
        {
            if (index >= 2 * RosterDraft.MostDuties)
            {
                throw RosterDraft.TooManyDuties();
            }

            var one = (CalendarEvent)occurrence.Source;
            if (!string.Equals(one.Status, EventStatus.Cancelled, StringComparison.OrdinalIgnoreCase))
            {
                var start = UtcOf(occurrence.Period.StartTime, draft);
                var end = occurrence.Period.EffectiveEndTime is { } given ? UtcOf(given, draft) : start;
                draft.Add(new DraftDuty(numbers[one], PersonOf(one, options), start, end, one.Location?.Trim() ?? ""));
            }
        }
    }

    /// <summary>Editors leave spaces at the ends of lines. One before a fold is text, so lines are unfolded first.</summary>
    private static string WithoutStraySpaces(string text)
    {
        var unfolded = text.ReplaceLineEndings("\n").Replace("\n ", "").Replace("\n\t", "");
        var lines = unfolded.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return string.Join("\r\n", lines);
    }

    private static string PersonOf(CalendarEvent one, RosterOptions options) =>
        options.Operator ?? one.Summary?.Trim() ?? "";

    private static string? FaultIn(CalendarEvent one)
    {
        if (one.Start is not { HasTime: true } start)
        {
            return "The event lasts all day, so it is no duty. Give it a start and an end.";
        }

        if (one.RecurrenceRule is not { } rule)
        {
            return null;
        }

        var isWithinADay = rule.Frequency is FrequencyType.Secondly or FrequencyType.Minutely or FrequencyType.Hourly;
        if (isWithinADay || rule.ByMinute.Count > 1 || rule.BySecond.Count > 1)
        {
            return "The event repeats by the hour or faster. Let it repeat by days or weeks.";
        }

        return start.Year < FirstYearOfRepeats
            ? $"The event has repeated since before {FirstYearOfRepeats}. Give it a later start."
            : null;
    }

    private static void EndEndlessRepeat(CalendarEvent one, DateTime now, RosterDraft draft)
    {
        if (one.RecurrenceRule is not { Count: null, Until: null } rule)
        {
            return;
        }

        var start = UtcOf(one.Start!, draft);
        rule.Until = new CalDateTime((start > now ? start : now).AddDays(DaysOfEndlessRepeat));
        var note =
            $"Repeats without an end are taken for {DaysOfEndlessRepeat} days. Import the calendar again before then.";
        if (!draft.Notes.Contains(note))
        {
            draft.Notes.Add(note);
        }
    }

    private static DateTime UtcOf(CalDateTime time, RosterDraft draft) =>
        time.IsFloating
            ? draft.UtcOf(LocalDateTime.FromDateTime(time.Value))
            : DateTime.SpecifyKind(time.AsUtc, DateTimeKind.Utc);
}
