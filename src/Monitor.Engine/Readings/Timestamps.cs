using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Readings;

/// <summary>
/// Reads a time as programs write it: ISO 8601 with an offset, or Unix seconds or milliseconds. Gives UTC, cut to the
/// millisecond.
/// </summary>
internal static partial class Timestamps
{
    // A number from here on counts milliseconds. As seconds this is in the year 5138, and as milliseconds in 1973.
    private const decimal FirstMilliseconds = 100_000_000_000;
    private const string Advice = "Write it like 2026-03-01T08:00:00Z, or as Unix seconds or milliseconds.";
    private const string YearOutOfRange = "is not between 1970 and 2200. Check the clock that wrote it.";
    private static readonly DateTime End = new(2200, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static string Format(DateTime utc) =>
        utc.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture);

    public static bool TryParse(string text, out DateTime utc, [NotNullWhen(false)] out string? fault)
    {
        text = text.Trim();
        utc = default;
        var cause = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? FromUnix(number, ref utc)
            : FromIso(text, ref utc);
        fault = cause is null ? null : $"'{Excerpt.Of(text)}' {cause}";
        return fault is null;
    }

    private static string? FromUnix(decimal number, ref DateTime utc)
    {
        var isSeconds = number is >= 0 and < FirstMilliseconds;
        var milliseconds = isSeconds ? number * 1000 : number;
        var endMilliseconds = (decimal)(End - DateTime.UnixEpoch).TotalMilliseconds;
        if (milliseconds < 0 || milliseconds >= endMilliseconds)
        {
            return "is not between 1970 and 2200. Give Unix seconds or milliseconds, not micro- or nanoseconds.";
        }

        utc = DateTime.UnixEpoch.AddTicks((long)milliseconds * TimeSpan.TicksPerMillisecond);
        return null;
    }

    private static string? FromIso(string text, ref DateTime utc)
    {
        var match = Iso().Match(text);
        if (!match.Success)
        {
            return $"is not a time. {Advice}";
        }

        var parts = match.Groups;
        if (!parts["zone"].Success)
        {
            return "has no offset, so it could be in any time zone. End it with Z for UTC, or with an offset such as +02:00.";
        }

        // The last hours of 1969 can be in 1970 once the offset is taken off.
        var year = NumberOf(parts["year"]);
        if (year is < 1969 or > 2200)
        {
            return YearOutOfRange;
        }

        if (DateOf(year, parts) is not { } date || TimeOf(parts) is not { } time || OffsetOf(parts) is not { } offset)
        {
            return $"is no date and time that exists. {Advice}";
        }

        utc = new DateTime(date, time, DateTimeKind.Utc) - offset;
        var isInRange = utc >= DateTime.UnixEpoch && utc < End;
        return isInRange ? null : YearOutOfRange;
    }

    private static DateOnly? DateOf(int year, GroupCollection parts)
    {
        var month = NumberOf(parts["month"]);
        var day = NumberOf(parts["day"]);
        var exists = month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateOnly(year, month, day) : null;
    }

    private static TimeOnly? TimeOf(GroupCollection parts)
    {
        var hour = NumberOf(parts["hour"]);
        var minute = NumberOf(parts["minute"]);
        var second = NumberOf(parts["second"]);
        if (hour > 23 || minute > 59 || second > 59)
        {
            return null;
        }

        var threeDigits = parts["fraction"].Value.PadRight(3, '0').AsSpan(0, 3);
        var millisecond = int.Parse(threeDigits, CultureInfo.InvariantCulture);
        return new TimeOnly(hour, minute, second, millisecond);
    }

    private static TimeSpan? OffsetOf(GroupCollection parts)
    {
        var hours = NumberOf(parts["zh"]);
        var minutes = NumberOf(parts["zm"]);
        if (hours > 18 || minutes > 59)
        {
            return null;
        }

        var size = new TimeSpan(hours, minutes, 0);
        var isBehindUtc = parts["zone"].ValueSpan[0] == '-';
        return isBehindUtc ? -size : size;
    }

    /// <summary>A part that is left out counts as 0.</summary>
    private static int NumberOf(Group part) =>
        part.Success ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        """
            ^(?<year>[0-9]{4})-?(?<month>[0-9]{2})-?(?<day>[0-9]{2})
            ([Tt\ ](?<hour>[0-9]{2}):?(?<minute>[0-9]{2})(:?(?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,12}))?)?
            \ ?(?<zone>[Zz]|UTC|[+-](?<zh>[0-9]{2})(:?(?<zm>[0-9]{2}))?)?)?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Iso();
}
