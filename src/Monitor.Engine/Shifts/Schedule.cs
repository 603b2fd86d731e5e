using NodaTime;
using NodaTime.Text;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Shifts;

/// <summary>A daily shift in local time, as HH:mm. One that ends at or before its start runs across midnight.</summary>
internal sealed record DailyShift(string Name, string Start, string End);

/// <summary>A site's shifts. Hours that no shift covers are between shifts.</summary>
/// <param name="TimeZone">An IANA id. Null means the server's setting.</param>
/// <param name="HandoverMinutes">How near to a shift's end a silence counts as going home.</param>
internal sealed record Schedule(IReadOnlyList<DailyShift> Shifts, string? TimeZone = null, double HandoverMinutes = 15)
{
    public static readonly Schedule Default = new([
        new("Early", "06:00", "14:00"),
        new("Late", "14:00", "22:00"),
        new("Night", "22:00", "06:00"),
    ]);
    private static readonly LocalTimePattern TimePattern = LocalTimePattern.CreateWithInvariantCulture("H:mm");
    private const int MostShifts = 12;
    private const int MinutesPerDay = 24 * 60;

    public static DateTimeZone? FindZone(string name)
    {
        var wanted = name.Trim();
        var zones = DateTimeZoneProviders.Tzdb;
        var found = zones.Ids.FirstOrDefault(id => id.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        return found is null ? null : zones[found];
    }

    public static string NoSuchZone(string name) =>
        $"'{Excerpt.Of(name)}' is not an IANA time zone. Write it like Europe/Berlin.";

    public static LocalTime? ParseTime(string text)
    {
        if (text == "24:00")
        {
            return LocalTime.Midnight;
        }

        var parsed = TimePattern.Parse(text);
        return parsed.Success ? parsed.Value : null;
    }

    public static Schedule FromJson(string json) =>
        JsonInput.Read(json, maxDepth: 8, ReadSchedule, schedule => schedule.Validate());

    public IEnumerable<Problem> Validate()
    {
        if (TimeZone is not null && FindZone(TimeZone) is null)
        {
            yield return new Problem("timeZone", NoSuchZone(TimeZone));
        }

        if (HandoverMinutes is not (>= 0 and <= 120))
        {
            yield return new Problem("handoverMinutes", "Give 0 to 120 minutes for the handover.");
        }

        if (Shifts.Count is 0 or > MostShifts)
        {
            yield return new Problem("shifts", $"List 1 to {MostShifts} shifts.");
        }

        foreach (var problem in CheckShifts())
        {
            yield return problem;
        }
    }

    private static Schedule ReadSchedule(JsonInput input)
    {
        var root = input.Object("shifts", "timeZone", "handoverMinutes");
        var shifts = root["shifts"].List(ReadShift);
        var timeZone = root["timeZone"].IsMissing ? null : root["timeZone"].Text();
        var handoverMinutes = root["handoverMinutes"].Number(Default.HandoverMinutes);
        return new Schedule(shifts, timeZone, handoverMinutes);
    }

    private static DailyShift ReadShift(JsonInput input)
    {
        var shift = input.Object("name", "start", "end");
        return new DailyShift(shift["name"].Text(), shift["start"].Text(), shift["end"].Text());
    }

    /// <summary>The minutes of the day from a start until just before an end, across midnight if need be.</summary>
    private static List<int> MinutesBetween(LocalTime start, LocalTime end)
    {
        var first = MinuteOfDay(start);
        var length = MinuteOfDay(end) - first;
        if (length <= 0)
        {
            length += MinutesPerDay;
        }

        return [.. Enumerable.Range(first, length).Select(minute => minute % MinutesPerDay)];
    }

    private static int MinuteOfDay(LocalTime time) => (time.Hour * 60) + time.Minute;

    private IEnumerable<Problem> CheckShifts()
    {
        var shiftAtMinute = new string?[MinutesPerDay];
        foreach (var (index, shift) in Shifts.Take(MostShifts).Index())
        {
            var path = $"shifts[{index}]";
            var number = index + 1;
            if (Names.CheckLabel(path, shift.Name).Any())
            {
                yield return new Problem(
                    $"{path}.name",
                    $"Give shift {number} a name of 1 to {Names.MaxLength} characters."
                );
            }

            var start = ParseTime(shift.Start);
            var end = ParseTime(shift.End);
            if (start is null || end is null)
            {
                var key = start is null ? "start" : "end";
                yield return new Problem($"{path}.{key}", $"Write the times of shift {number} like 06:00.");
                continue;
            }

            var minutes = MinutesBetween(start.Value, end.Value);
            var overlapped = minutes.Select(minute => shiftAtMinute[minute]).FirstOrDefault(name => name is not null);
            if (overlapped is not null)
            {
                yield return new Problem(
                    path,
                    $"{shift.Name} overlaps {overlapped}. Let one end when the other starts."
                );
            }

            foreach (var minute in minutes)
            {
                shiftAtMinute[minute] = shift.Name;
            }
        }
    }
}
