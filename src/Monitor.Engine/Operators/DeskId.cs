using System.Diagnostics.CodeAnalysis;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Operators;

/// <summary>A desk's id. It has the rules of an operator's, and is a little shorter.</summary>
/// <param name="StandIn">The operator whose readings they are while nobody is seated there.</param>
internal readonly record struct DeskId(string Text, string Key, OperatorId StandIn)
{
    private const string Prefix = "desk:";

    public static bool TryParse(string text, out DeskId id, [NotNullWhen(false)] out string? fault)
    {
        var trimmed = text.Trim();
        if (trimmed.Length > 0 && OperatorId.TryParse(Prefix + trimmed, out var standIn, out _))
        {
            id = new DeskId(trimmed, standIn.Key[Prefix.Length..], standIn);
            fault = null;
            return true;
        }

        id = default;
        fault = $"A desk's id has 1 to {Names.MaxLength - Prefix.Length} printable characters, without /, + or #.";
        return false;
    }

    /// <summary>Whether an id is, or may become, that of a stand-in.</summary>
    public static bool IsOfStandIn(OperatorId id) => id.Key.StartsWith(Prefix, StringComparison.Ordinal);

    /// <summary>The key of the desk whose stand-in would have this id. Null if no stand-in would.</summary>
    public static string? KeyOfDeskOf(OperatorId id) => IsOfStandIn(id) ? id.Key[Prefix.Length..] : null;

    public static DeskId Parse(string text) =>
        TryParse(text, out var id, out var fault) ? id : throw new InvalidInputException("desk", fault);
}
