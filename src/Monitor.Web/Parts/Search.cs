using System.Globalization;

namespace OperatorMonitor.Web.Parts;

internal static class Search
{
    /// <summary>Without regard to case or accents, so that "asa" finds "Åsa". An empty search finds everything.</summary>
    public static bool Finds(string? search, params ReadOnlySpan<string?> texts)
    {
        if (string.IsNullOrWhiteSpace(search))
        {
            return true;
        }

        foreach (var text in texts)
        {
            if (
                CultureInfo.InvariantCulture.CompareInfo.IndexOf(
                    text ?? "",
                    search.Trim(),
                    CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace
                ) >= 0
            )
            {
                return true;
            }
        }

        return false;
    }
}
