using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Common;

/// <summary>What a supervisor writes with an action.</summary>
internal static class Remark
{
    public const int MaxLength = 1000;

    /// <summary>The text trimmed, or null if it is blank.</summary>
    /// <param name="path">The field that a refusal names.</param>
    public static string? Optional(string path, string? text, int maxLength = MaxLength)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        var trimmed = text.Trim();
        if (trimmed.Length > maxLength)
        {
            throw new InvalidInputException(path, $"Shorten it to {maxLength} characters.");
        }

        return trimmed;
    }

    public static string Required(string path, string? text, int maxLength = MaxLength) =>
        Optional(path, text, maxLength)
        ?? throw new InvalidInputException(
            path,
            "Write a few words: they are kept in the record for whoever comes next."
        );
}
