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
    private const int Day = 24 * 60;

    public static DateTimeZone? FindZone(string name) =>
        DateTimeZoneProviders.Tzdb.Ids.FirstOrDefault(id => id.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            is { } found
            ? DateTimeZoneProviders.Tzdb[found]
            : null;

    public static string NoSuchZone(string name) =>
        $"'{Excerpt.Of(name)}' is not an IANA time zone. Write it like Europe/Berlin.";

    public static LocalTime? ParseTime(string text) =>
        text is "24:00" ? LocalTime.Midnight
        : TimePattern.Parse(text) is { Success: true } parsed ? parsed.Value
        : null;

    public static Schedule FromJson(string json) =>
        JsonInput.Read(
            json,
            maxDepth: 8,
            root => new Schedule(
                root.Object("shifts", "timeZone", "handoverMinutes")["shifts"]
                    .List(shift => ReadShift(shift.Object("name", "start", "end"))),
                root["timeZone"].IsMissing ? null : root["timeZone"].Text(),
                root["handoverMinutes"].Number(Default.HandoverMinutes)
            ),
            schedule => schedule.Validate()
        );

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

        var coveredBy = new string?[Day];
        foreach (var (index, shift) in Shifts.Take(MostShifts).Index())
        {
            if (Names.CheckLabel("", shift.Name).Any())
            {
                yield return new Problem(
                    $"shifts[{index}].name",
                    $"Give shift {index + 1} a name of 1 to {Names.MaxLength} characters."
                );
            }

            if (MinuteOf(shift.Start) is not { } start || MinuteOf(shift.End) is not { } end)
            {
                yield return new Problem(
                    $"shifts[{index}].{(ParseTime(shift.Start) is null ? "start" : "end")}",
                    $"Write the times of shift {index + 1} like 06:00."
                );
                continue;
            }

            var minutes = Enumerable
                .Range(start, ((end - start + Day - 1) % Day) + 1)
                .Select(minute => minute % Day)
                .ToList();
            if (minutes.Select(minute => coveredBy[minute]).FirstOrDefault(name => name is not null) is { } other)
            {
                yield return new Problem(
                    $"shifts[{index}]",
                    $"{shift.Name} overlaps {other}. Let one end when the other starts."
                );
            }

            minutes.ForEach(minute => coveredBy[minute] = shift.Name);
        }
    }

    private static DailyShift ReadShift(JsonInput shift) =>
        new(shift["name"].Text(), shift["start"].Text(), shift["end"].Text());

    private static int? MinuteOf(string text) => ParseTime(text) is { } time ? (time.Hour * 60) + time.Minute : null;
}
