using System.Globalization;
using System.Text;

namespace OperatorMonitor.Engine.Validation;

/// <summary>The rules for what people name things.</summary>
internal static class Names
{
    public const int MaxLength = 64;
    private const int ZeroWidthNonJoiner = 0x200C;
    private const int ZeroWidthJoiner = 0x200D;

    /// <summary>An id of a model, policy or channel: safe in a URL and on a command line.</summary>
    public static IEnumerable<Problem> CheckId(string path, string id)
    {
        if (!IsId(id))
        {
            yield return new Problem(
                path,
                $"'{Excerpt.Of(id)}' is not an id. Use 1 to {MaxLength} letters a–z, digits, - _ or ., starting with a letter or digit."
            );
        }
    }

    /// <summary>A name in any script, on one line.</summary>
    public static IEnumerable<Problem> CheckLabel(string path, string label, int maxLength = MaxLength)
    {
        if (label.Length == 0 || label.EnumerateRunes().Count() > maxLength)
        {
            yield return new Problem(path, $"Give 1 to {maxLength} characters.");
        }
        else if (!label.EnumerateRunes().All(IsPrintable))
        {
            yield return new Problem(path, "Remove the line break or other unprintable character.");
        }
    }

    /// <summary>The form in which names are compared: trimmed, composed (NFC) and without case.</summary>
    public static string Key(string name) => name.Trim().Normalize().ToUpperInvariant().ToLowerInvariant();

    /// <summary>Safe for any text, also for one that is no name and cannot be composed.</summary>
    public static bool AreSame(string text, string name) =>
        text.EnumerateRunes().All(IsPrintable) && Key(text) == Key(name);

    /// <summary>
    /// Joiners belong to Persian and Indic spelling. Other invisible characters would let two names look alike.
    /// </summary>
    public static bool IsPrintable(Rune rune) =>
        Rune.GetUnicodeCategory(rune) switch
        {
            UnicodeCategory.Format => rune.Value is ZeroWidthNonJoiner or ZeroWidthJoiner,
            UnicodeCategory.Control
            or UnicodeCategory.LineSeparator
            or UnicodeCategory.ParagraphSeparator
            or UnicodeCategory.OtherNotAssigned => false,
            _ => rune != Rune.ReplacementChar,
        };

    private static bool IsId(string text) =>
        text.Length is > 0 and <= MaxLength && char.IsAsciiLetterOrDigit(text[0]) && text.All(IsIdCharacter);

    private static bool IsIdCharacter(char character) =>
        char.IsAsciiLetterOrDigit(character) || character is '-' or '_' or '.';
}
