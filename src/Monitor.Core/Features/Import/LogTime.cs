using System.Globalization;
using System.Text.RegularExpressions;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Import;

internal enum LogTimeKind
{
    Unreadable,
    Instant,
    Local,
    DateOnly,
    TimeOfDay,
}

/// <summary>A time as a log spells it, before the questions that only the whole file or its owner can answer.</summary>
/// <param name="First">The month or, where <paramref name="OrderIsOpen"/>, whichever of day and month is written first.</param>
/// <param name="Offset">Null for a local time.</param>
internal readonly partial record struct LogTime(
    LogTimeKind Kind,
    int Year = 0,
    int First = 0,
    int Second = 0,
    bool OrderIsOpen = false,
    TimeSpan Clock = default,
    TimeSpan? Offset = null
)
{
    private static readonly DateTime ExcelEpoch = new(1899, 12, 30);
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    public static LogTime Parse(string text)
    {
        text = text.TrimStart('\'');
        if (
            text is [_, _, _, _, '-', .., 'Z']
            && DateTime.TryParseExact(
                text,
                "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var usual
            )
        )
        {
            return Of(usual, TimeSpan.Zero);
        }

        if (text.Length is not (8 or 12 or 14) || !text.StartsWith("20", StringComparison.Ordinal))
        {
            if (
                decimal.TryParse(
                    text.Replace(',', '.'),
                    NumberStyles.AllowDecimalPoint,
                    CultureInfo.InvariantCulture,
                    out var number
                )
            )
            {
                return OfNumber(number);
            }
        }

        return text.Length <= 80 && Spelling().Match(text) is { Success: true, Length: > 0 } match
            ? OfParts(match.Groups)
            : default;
    }

    /// <summary>The date and time as written, or null if there is no such day.</summary>
    public DateTime? Written(DateOrder order)
    {
        var (month, day) = OrderIsOpen && order == DateOrder.Dmy ? (Second, First) : (First, Second);
        return
            Year is >= 1 and <= 9998 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(Year, month)
            ? new DateTime(Year, month, day) + Clock
            : null;
    }

    private static LogTime Of(DateTime time, TimeSpan? offset) =>
        new(
            offset is null ? LogTimeKind.Local : LogTimeKind.Instant,
            time.Year,
            time.Month,
            time.Day,
            false,
            TimeSpan.FromMilliseconds((long)time.TimeOfDay.TotalMilliseconds),
            offset
        );

    /// <summary>By its size: Excel's days, or Unix seconds, milliseconds, microseconds or nanoseconds. A small count is no date.</summary>
    private static LogTime OfNumber(decimal number) =>
        number switch
        {
            >= 30_000 and < 80_000 => Of(ExcelEpoch.AddSeconds((double)Math.Round(number * 86_400)), null),
            >= 3e8m and < 7e9m => Unix(number * 1000),
            >= 3e11m and < 7e12m => Unix(number),
            >= 3e14m and < 7e15m => Unix(number / 1000),
            >= 3e17m and < 7e18m => Unix(number / 1_000_000),
            _ => default,
        };

    private static LogTime Unix(decimal milliseconds) => Of(UnixTime.FromUnixMs((long)milliseconds), TimeSpan.Zero);

    private static LogTime OfParts(GroupCollection parts)
    {
        int Part(string name) =>
            parts[name].Success ? int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var hour = parts["half"].Success
            ? (Part("hour") % 12) + (parts["half"].Value[0] is 'p' or 'P' ? 12 : 0)
            : Part("hour");
        if (
            Part("hour") > (parts["half"].Success ? 12 : 23)
            || Part("minute") > 59
            || Part("second") > 59
            || Part("zh") > 18
            || Part("zm") > 59
        )
        {
            return default;
        }

        var clock = new TimeSpan(
            0,
            hour,
            Part("minute"),
            Part("second"),
            int.Parse(parts["fraction"].Value.PadRight(3, '0').AsSpan(0, 3), CultureInfo.InvariantCulture)
        );
        var offset =
            parts["sign"].Success ? new TimeSpan(Part("zh"), Part("zm"), 0) * (parts["sign"].Value == "+" ? 1 : -1)
            : parts["utc"].Success ? TimeSpan.Zero
            : (TimeSpan?)null;
        var kind =
            !parts["year"].Success ? LogTimeKind.TimeOfDay
            : !parts["hour"].Success ? LogTimeKind.DateOnly
            : offset is null ? LogTimeKind.Local
            : LogTimeKind.Instant;
        var year = parts["year"].Length == 2 ? 2000 + Part("year") : Part("year");
        var month = parts["name"].Success
            ? Array.FindIndex(Months, name => name.StartsWith(parts["name"].Value, StringComparison.OrdinalIgnoreCase))
                + 1
            : Part("month");

        // With full stops the day comes first wherever dates are written so. With slashes and hyphens it may be either.
        return parts["first"].Success
            ? new LogTime(kind, year, Part("first"), Part("next"), true, clock, offset)
            : new LogTime(kind, year, month, Part("day"), false, clock, offset);
    }

    [GeneratedRegex(
        """
            ^(((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
              ( (?<year>[0-9]{4})[-/.年]\s?(?<month>[0-9]{1,2})[-/.月]\s?(?<day>[0-9]{1,2})[.日]?
              | (?<year>20[0-9]{2})(?<month>[0-9]{2})(?<day>[0-9]{2})
              | (?<day>[0-9]{1,2})\.\s?(?<month>[0-9]{1,2})\.\s?(?<year>[0-9]{4}|[0-9]{2}(?![0-9]))\.?
              | (?<first>[0-9]{1,2})[-/](?<next>[0-9]{1,2})[-/](?<year>[0-9]{4}|[0-9]{2}(?![0-9]))
              | (?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\s](?<name>[a-z]{3,9})\.?[-/,\s]+(?<year>[0-9]{4}|[0-9]{2}(?![0-9]))
              | (?<name>[a-z]{3,9})\.?\s+(?<day>[0-9]{1,2})(st|nd|rd|th)?,?\s+(?<year>[0-9]{4})
              ))?
             ((\s+at\s+|[T,_\s]*)
              ( (?<hour>[0-9]{1,2})[:.](?<minute>[0-9]{2})([:.](?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,12}))?)?
              | (?<=[0-9]{8}[T_\s]?)(?<hour>[0-9]{2})(?<minute>[0-9]{2})((?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,12}))?)?
              )
              (\s*(?<half>[ap])\.?m\.?)?
              \s*(?<utc>Z|UTC|GMT)?((?<sign>[-+−])(?<zh>[0-9]{1,2}):?(?<zm>[0-9]{2})?(\s+\(?[a-z\s]+\)?|\[.*\])?)?
             )?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelling();
}
