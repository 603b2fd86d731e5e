using System.Globalization;

namespace OperatorMonitor.Web.Plan;

/// <summary>A local day, as it stands in a URL.</summary>
internal static class UrlDay
{
    private const string Format = "yyyy-MM-dd";

    public static string Of(DateOnly day) => day.ToString(Format, CultureInfo.InvariantCulture);

    /// <summary>Null for anything else, and for a day that no roster can reach.</summary>
    public static DateOnly? Parse(string? text)
    {
        var isDay = DateOnly.TryParseExact(
            text,
            Format,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var day
        );
        return isDay && IsPlausible(day) ? day : null;
    }

    public static bool IsPlausible(DateOnly day) => day.Year is >= 2000 and < 2200;
}
