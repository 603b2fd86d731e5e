using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Common;

/// <summary>What a supervisor writes with an action.</summary>
internal static class Remark
{
    public const int MaxLength = 1000;

    public static string? Optional(string path, string? text, int maxLength = MaxLength) =>
        text?.Trim() switch
        {
            null or "" => null,
            var trimmed when trimmed.Length > maxLength => throw new InvalidInputException(
                path,
                $"Shorten it to {maxLength} characters."
            ),
            var trimmed => trimmed,
        };

    public static string Required(string path, string? text, int maxLength = MaxLength) =>
        Optional(path, text, maxLength)
        ?? throw new InvalidInputException(
            path,
            "Write a few words: they are kept in the record for whoever comes next."
        );
}
