using System.Diagnostics.CodeAnalysis;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Operators;

/// <summary>An operator's id: <see cref="Text"/> as it was written, and the <see cref="Key"/> by which it is compared.</summary>
internal readonly record struct OperatorId
{
    private OperatorId(string text, string key) => (Text, Key) = (text, key);

    public string Text { get; }

    public string Key { get; }

    public static bool TryParse(string text, out OperatorId id, [NotNullWhen(false)] out string? fault)
    {
        var trimmed = text.Trim();
        fault =
            !trimmed.EnumerateRunes().All(Names.IsPrintable)
                ? "The operator id holds an unprintable character or is not UTF-8. Remove it."
            : trimmed.AsSpan().ContainsAny("/+#") ? "The operator id holds /, + or #. Remove it."
            : trimmed.Normalize().EnumerateRunes().Count() is 0 or > Names.MaxLength
                ? $"The operator id must have 1 to {Names.MaxLength} characters."
            : null;
        id = fault is null ? new OperatorId(trimmed, Names.Key(trimmed)) : default;
        return fault is null;
    }

    public static OperatorId Parse(string text) =>
        TryParse(text, out var id, out var fault) ? id : throw new InvalidInputException("operator", fault);

    /// <summary>An id that was checked when it was stored.</summary>
    public static OperatorId Restore(string text, string key) => new(text, key);

    public bool Equals(OperatorId other) => Key == other.Key;

    public override int GetHashCode() => Key.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Text;
}
