using System.Text;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import.Files;

/// <summary>A text file's encoding is the one that its byte-order mark or the user names, and otherwise UTF-8.</summary>
internal static class TextEncoding
{
    private static readonly Encoding Utf8OrAsk = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ExceptionFallback,
        new AskForEncoding()
    );

    /// <param name="name">Null or blank for UTF-8, which is then refused at the first byte that is not.</param>
    public static Encoding Named(string? name)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            return Utf8OrAsk;
        }

        var standardName = name.Trim().ToLowerInvariant() switch
        {
            "utf8" => "utf-8",
            ['c', 'p', .. var number] => number,
            var other => other,
        };
        try
        {
            return int.TryParse(standardName, out var codePage)
                ? Encoding.GetEncoding(codePage)
                : Encoding.GetEncoding(standardName);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                "encoding",
                $"'{Excerpt.Of(name)}' is not an encoding. Write it like windows-1251 or utf-8."
            );
        }
    }

    /// <summary>A guess would misspell names without a sign, so the user is asked.</summary>
    private sealed class AskForEncoding : DecoderFallback
    {
        public override int MaxCharCount => 0;

        public override DecoderFallbackBuffer CreateFallbackBuffer() =>
            throw new InvalidInputException(
                "encoding",
                "The file is not UTF-8. Name its encoding: Excel on Windows saves windows-1252 in Western Europe and the Americas. Or save it as “CSV UTF-8”."
            );
    }
}
