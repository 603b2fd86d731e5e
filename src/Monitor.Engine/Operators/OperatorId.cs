using System.Diagnostics.CodeAnalysis;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Operators;

/// <summary>
/// An operator's id: <see cref="Text"/> as it was written, and the <see cref="Key"/> by which it is compared.
/// </summary>
internal readonly record struct OperatorId
{
    private OperatorId(string text, string key)
    {
        Text = text;
        Key = key;
    }

    public string Text { get; }

    public string Key { get; }

    public static bool TryParse(string text, out OperatorId id, [NotNullWhen(false)] out string? fault)
    {
        var trimmed = text.Trim();
        fault = FindFault(trimmed);
        id = fault is null ? new OperatorId(trimmed, Names.Key(trimmed)) : default;
        return fault is null;
    }

    public static OperatorId Parse(string text)
    {
        if (!TryParse(text, out var id, out var fault))
        {
            throw new InvalidInputException("operator", fault);
        }

        return id;
    }

    /// <summary>An id that was checked when it was stored.</summary>
    public static OperatorId Restore(string text, string key) => new(text, key);

    public bool Equals(OperatorId other) => Key == other.Key;

    public override int GetHashCode() => Key.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Text;

    private static string? FindFault(string text)
    {
        if (!text.EnumerateRunes().All(Names.IsPrintable))
        {
            return "The operator id holds an unprintable character or is not UTF-8. Remove it.";
        }

        // An id is one level of an MQTT topic, where these have a meaning of their own.
        if (text.AsSpan().ContainsAny("/+#"))
        {
            return "The operator id holds /, + or #. Remove it.";
        }

        var length = text.Normalize().EnumerateRunes().Count();
        if (length is 0 or > Names.MaxLength)
        {
            return $"The operator id must have 1 to {Names.MaxLength} characters.";
        }

        return null;
    }
}
