using NodaTime;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Readings;

/// <summary>Reads a device's time in any spelling that a log may have.</summary>
internal static class DeviceTime
{
    /// <summary>Gives the fault, or null if there is none.</summary>
    /// <param name="zone">For a time that names none.</param>
    public static string? Read(string text, DateTimeZone? zone, DateTime receivedAt, out DateTime utc)
    {
        var time = LogTime.Parse(text.Trim());
        var isSpreadsheetDay = time is { IsCount: true, Offset: null };
        var isReadable = time.Kind is LogTimeKind.Instant or LogTimeKind.Local && !isSpreadsheetDay;
        if (!isReadable)
        {
            return Timestamps.TryParse(text, out utc, out var unread) ? CheckPlausible(text, utc) : unread;
        }

        var cause = ToUtc(time, zone, receivedAt, out utc);
        return cause is null ? CheckPlausible(text, utc) : $"'{Excerpt.Of(text)}' {cause}";
    }

    private static string? CheckPlausible(string text, DateTime utc) =>
        utc.Year < LogTime.FirstPlausibleYear
            ? $"'{Excerpt.Of(text)}' is before {LogTime.FirstPlausibleYear}, so it counts from the device's start. Set its clock, or map no time."
            : null;

    private static string? ToUtc(LogTime time, DateTimeZone? zone, DateTime receivedAt, out DateTime utc)
    {
        utc = default;

        // A device reports the present, so of two ways to read its time, the nearer is meant.
        var dates = Enum.GetValues<DateOrder>()
            .Select(time.AsWritten)
            .OfType<DateTime>()
            .Where(date => date.Year is >= 1969 and < 2200)
            .ToList();
        if (dates.Count == 0)
        {
            return "is no date from 1970 to 2200 that exists.";
        }

        if (time.Offset is null && zone is null)
        {
            return "names no time zone. Give the device's zone in its mapping.";
        }

        var moments = dates.SelectMany(written => MomentsOf(written, time.Offset, zone)).ToList();
        if (moments.Count == 0)
        {
            return $"does not exist in {zone!.Id}: the clocks went forward.";
        }

        utc = moments.MinBy(moment => (moment - receivedAt).Duration());
        return null;
    }

    private static DateTime[] MomentsOf(DateTime written, TimeSpan? offset, DateTimeZone? zone)
    {
        if (offset is { } known)
        {
            return [DateTime.SpecifyKind(written - known, DateTimeKind.Utc)];
        }

        var mapping = zone!.MapLocal(LocalDateTime.FromDateTime(written));
        return mapping.Count == 0 ? [] : [mapping.First().ToDateTimeUtc(), mapping.Last().ToDateTimeUtc()];
    }
}
