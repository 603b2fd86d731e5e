using System.IO.Enumeration;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Access;

/// <summary>The operators that an agent may publish for: ids with commas between, where * stands for any text and ? for one character.</summary>
internal sealed class OperatorPattern
{
    private readonly string text;
    private readonly string[] globs;

    private OperatorPattern(OperatorId[] parts) =>
        (text, globs) = (
            string.Join(", ", parts),
            [.. parts.Select(part => part.Key.Replace("\\", "\\\\", StringComparison.Ordinal))]
        );

    public static OperatorPattern Parse(string text) =>
        new([
            .. text.Split(',')
                .Select(part =>
                    OperatorId.TryParse(part, out var id, out var fault)
                        ? id
                        : throw new InvalidInputException(
                            "operators",
                            $"{fault} Write a pattern like 'line1-*', with commas between several."
                        )
                ),
        ]);

    public bool Covers(OperatorId id)
    {
        foreach (var glob in globs)
        {
            if (FileSystemName.MatchesSimpleExpression(glob, id.Key, ignoreCase: false))
            {
                return true;
            }
        }

        return false;
    }

    public override string ToString() => text;
}
