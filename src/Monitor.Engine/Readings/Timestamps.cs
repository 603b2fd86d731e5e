using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Readings;

/// <summary>Reads a time as programs write it: ISO 8601 with an offset, or Unix seconds or milliseconds. Gives UTC, cut to the millisecond.</summary>
internal static partial class Timestamps
{
    // As seconds this is in the year 5138, and as milliseconds in 1973.
    private const decimal FirstMilliseconds = 100_000_000_000;
    private const string Advice = "Write it like 2026-03-01T08:00:00Z, or as Unix seconds or milliseconds.";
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
        var milliseconds = number is >= 0 and < FirstMilliseconds ? number * 1000 : number;
        if (milliseconds < 0 || milliseconds >= (decimal)(End - DateTime.UnixEpoch).TotalMilliseconds)
        {
            return "is not between 1970 and 2200. Give Unix seconds or milliseconds, not micro- or nanoseconds.";
        }

        utc = DateTime.UnixEpoch.AddTicks((long)milliseconds * TimeSpan.TicksPerMillisecond);
        return null;
    }

    private static string? FromIso(string text, ref DateTime utc)
    {
        if (Iso().Match(text) is not { Success: true, Groups: var parts })
        {
            return $"is not a time. {Advice}";
        }

        if (!parts["zone"].Success)
        {
            return "has no offset, so it could be in any time zone. End it with Z for UTC, or with an offset such as +02:00.";
        }

        int Part(string name) =>
            parts[name].Success ? int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var (year, month, day) = (Part("year"), Part("month"), Part("day"));
        if (year is < 1969 or > 2200)
        {
            return "is not between 1970 and 2200. Check the clock that wrote it.";
        }

        if (
            month is < 1 or > 12
            || day < 1
            || day > DateTime.DaysInMonth(year, month)
            || Part("hour") > 23
            || Part("minute") > 59
            || Part("second") > 59
            || Part("zh") > 18
            || Part("zm") > 59
        )
        {
            return $"is no date and time that exists. {Advice}";
        }

        var offset = new TimeSpan(Part("zh"), Part("zm"), 0) * (parts["zone"].Value[0] == '-' ? -1 : 1);
        var milliseconds = int.Parse(
            parts["fraction"].Value.PadRight(3, '0').AsSpan(0, 3),
            CultureInfo.InvariantCulture
        );
        utc =
            new DateTime(year, month, day, Part("hour"), Part("minute"), Part("second"), milliseconds, DateTimeKind.Utc)
            - offset;
        return utc < DateTime.UnixEpoch || utc >= End
            ? "is not between 1970 and 2200. Check the clock that wrote it."
            : null;
    }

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
