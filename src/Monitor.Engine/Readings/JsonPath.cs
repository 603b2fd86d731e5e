using System.Text.Json;
using System.Text.RegularExpressions;

namespace OperatorMonitor.Engine.Readings;

/// <summary>The place of a value in JSON, like <c>data.values[0].score</c>, or <c>Eye["PERCLOS.1m"]</c> for a key with a dot.</summary>
internal sealed partial class JsonPath
{
    private readonly string text;
    private readonly string[] steps;

    private JsonPath(string text, string[] steps)
    {
        this.text = text;
        this.steps = steps;
    }

    /// <summary>Null if it is no path.</summary>
    public static JsonPath? Parse(string text)
    {
        var match = Path().Match(text);
        if (!match.Success)
        {
            return null;
        }

        return new JsonPath(text, [.. match.Groups["step"].Captures.Select(StepOf)]);

        string StepOf(Capture step)
        {
            var isQuoted = step.Index >= 2 && text[step.Index - 2] == '[' && text[step.Index - 1] is '"' or '\'';
            return isQuoted ? Escape().Replace(step.Value, "$1") : step.Value;
        }
    }

    public static string Join(string path, string key)
    {
        if (key.Length > 0 && key[0] != '$' && !key.AsSpan().ContainsAny(".[]"))
        {
            return path.Length == 0 ? key : $"{path}.{key}";
        }

        var escaped = key.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"{path}[\"{escaped}\"]";
    }

    /// <summary>Each value that is neither an object nor an array, with its path.</summary>
    public static IEnumerable<(string Path, JsonElement Value)> Leaves(JsonElement element, string path = "") =>
        element.ValueKind switch
        {
            JsonValueKind.Object => element
                .EnumerateObject()
                .SelectMany(property => Leaves(property.Value, Join(path, property.Name))),
            JsonValueKind.Array => element
                .EnumerateArray()
                .SelectMany((item, index) => Leaves(item, Invariant($"{path}[{index}]"))),
            _ => [(path, element)],
        };

    public JsonElement? Find(JsonElement start)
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

    public override string ToString() => text;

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

    [GeneratedRegex(
        """
            ^(\$\.?)? ((?<step>[^.\[\]$][^.\[\]]*) | (?=\[))
            ( \.(?<step>[^.\[\]]+) | \[(?<step>[0-9]+)\] | \["(?<step>([^"\\]|\\.)*)"\] | \['(?<step>([^'\\]|\\.)*)'\] )* \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Path();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
