using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace OperatorMonitor.Engine.Readings;

/// <summary>Python and others write NaN and infinities bare, which is not JSON.</summary>
internal static partial class NonNumbers
{
    /// <summary>Puts each in quotes, where it spoils only its own element of an array.</summary>
    public static byte[] Quote(ReadOnlySpan<byte> json)
    {
        var text = Encoding.UTF8.GetString(json);
        var quoted = StringOrNonNumber().Replace(text, QuoteUnlessString);
        return Encoding.UTF8.GetBytes(quoted);
    }

    /// <summary>Parses JSON as programs really write it: perhaps with such words, and with trailing commas.</summary>
    /// <exception cref="JsonException">It is no JSON even so.</exception>
    public static JsonElement ParseTolerantly(ReadOnlySpan<byte> json)
    {
        var options = new JsonDocumentOptions { MaxDepth = ReadingPayload.MaxDepth, AllowTrailingCommas = true };
        try
        {
            return JsonElement.Parse(json, options);
        }
        catch (JsonException)
        {
            return JsonElement.Parse(Quote(json), options);
        }
    }

    private static string QuoteUnlessString(Match match) => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\"";

    // Strings are matched too, so that a "nan" inside one is passed over.
    [GeneratedRegex(
        """ "([^"\\]|\\.)*"? | -?\b(nan|infinity|inf)\b """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex StringOrNonNumber();
}
