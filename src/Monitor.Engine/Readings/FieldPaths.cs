using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace OperatorMonitor.Engine.Readings;

/// <summary>Where a site's own devices put K_R and its time in their JSON, like <c>data.values[0].score</c>.</summary>
/// <param name="ts">Null if the site names none. The usual <c>ts</c> is read then, and may be missing.</param>
internal sealed partial class FieldPaths(string kr, string? ts)
{
    private static readonly string[] ValidForSteps = ["validFor"];
    private readonly string[] krSteps = Steps(kr);
    private readonly string[] tsSteps = Steps(ts ?? "ts");

    /// <summary>The fault of a message that cannot be read at all.</summary>
    public string NotJsonFault =>
        $"The message is not JSON, or nests deeper than {ReadingPayload.MaxDepth}. This site reads kr from '{kr}'.";

    public static bool IsPath(string text) => Path().IsMatch(text);

    public ReadingPayload Parse(ReadOnlySpan<byte> payload, DateTime receivedAt) =>
        ReadingPayload.ParseWithPaths(payload, receivedAt, this);

    /// <summary>An array holds a reading in each element, unless the path to K_R leads into the array itself.</summary>
    public bool IsListOfReadings(JsonElement message) =>
        message.ValueKind == JsonValueKind.Array && Find(message, krSteps) is null;

    /// <exception cref="JsonException">A field's value is not strict JSON.</exception>
    /// <exception cref="InvalidOperationException">A name or a text is not Unicode.</exception>
    public ReadingFields FieldsOf(JsonElement reading)
    {
        var krText = Find(reading, krSteps) is { } value ? TextOf(value) : null;
        var tsText = OptionalText(reading, tsSteps);
        var validForText = OptionalText(reading, ValidForSteps);

        // A time that is named and missing must be refused, as an empty one is. The reading would otherwise pass for
        // a fresh one.
        if (ts is not null && tsText is null)
        {
            tsText = "";
        }

        return new ReadingFields(krText, tsText, validForText);
    }

    /// <summary>Ends a fault by saying where this site looks for the fields.</summary>
    public string WithAdvice(string fault) =>
        ts is null
            ? $"{fault} This site reads kr from '{kr}'."
            : $"{fault} This site reads kr from '{kr}' and ts from '{ts}'.";

    private static string[] Steps(string path) =>
        path.TrimStart('$').Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);

    private static JsonElement? Find(JsonElement start, string[] steps)
    {
        var current = start;
        foreach (var step in steps)
        {
            var next = current.ValueKind switch
            {
                JsonValueKind.Object => FindProperty(current, step),
                JsonValueKind.Array => FindItem(current, step),
                _ => null,
            };
            if (next is null)
            {
                return null;
            }

            current = next.Value;
        }

        return current;
    }

    /// <summary>The first property of exactly this name, or else the first that differs from it only in case.</summary>
    private static JsonElement? FindProperty(JsonElement parent, string name)
    {
        JsonElement? exact = null;
        JsonElement? inAnyCase = null;

        // Every name is read, so that one that is not Unicode refuses the message wherever it stands.
        foreach (var property in parent.EnumerateObject())
        {
            var candidate = property.Name;
            if (candidate == name)
            {
                exact ??= property.Value;
            }
            else if (candidate.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                inAnyCase ??= property.Value;
            }
        }

        return exact ?? inAnyCase;
    }

    private static JsonElement? FindItem(JsonElement array, string step)
    {
        var exists = int.TryParse(step, out var index) && index >= 0 && index < array.GetArrayLength();
        return exists ? array[index] : null;
    }

    /// <summary>Null if the field is missing, or is JSON's null.</summary>
    private static string? OptionalText(JsonElement reading, string[] steps) =>
        Find(reading, steps) is { ValueKind: not JsonValueKind.Null } value ? TextOf(value) : null;

    private static string TextOf(JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.String:
                return value.GetString()!;
            case JsonValueKind.Object:
                ThrowUnlessStrictJson(value);
                return ReadingFields.ObjectText;
            case JsonValueKind.Array:
                ThrowUnlessStrictJson(value);
                return ReadingFields.ArrayText;
            default:
                return value.GetRawText();
        }
    }

    /// <summary>Inside a field's value, a trailing comma or a text that is not Unicode refuses the message.</summary>
    private static void ThrowUnlessStrictJson(JsonElement value)
    {
        var reader = new Utf8JsonReader(JsonMarshal.GetRawUtf8Value(value));
        while (reader.Read())
        {
            if (reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName)
            {
                _ = reader.GetString();
            }
        }
    }

    [GeneratedRegex(@"^(\$\.?)?([^.\[\]$][^.\[\]]*|\[[0-9]+\])(\.[^.\[\]]+|\[[0-9]+\])*$")]
    private static partial Regex Path();
}
