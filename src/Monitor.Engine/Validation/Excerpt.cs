using System.Text;

namespace OperatorMonitor.Engine.Validation;

internal static class Excerpt
{
    /// <summary>The start of someone's text, short and on one line, fit to quote in a message.</summary>
    public static string Of(string text, int length = 40)
    {
        var excerpt = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            if (excerpt.Length >= length)
            {
                return excerpt.Append('…').ToString();
            }

            excerpt.Append(Rune.IsControl(rune) ? " " : rune.ToString());
        }

        return excerpt.ToString();
    }
}
