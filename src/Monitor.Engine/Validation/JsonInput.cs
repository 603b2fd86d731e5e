using System.Text.Json;

namespace OperatorMonitor.Engine.Validation;

/// <summary>A place in a JSON document. A wrong value is noted and reading goes on, so that one pass finds every fault.</summary>
internal readonly struct JsonInput(JsonElement element, string path, List<Problem> problems)
{
    public bool IsMissing => element.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    public bool IsObject => element.ValueKind == JsonValueKind.Object;

    public bool IsList => element.ValueKind == JsonValueKind.Array;

    /// <summary>Reads a document, checks the result, and throws with the faults of both steps.</summary>
    public static T Read<T>(string json, int maxDepth, Func<JsonInput, T> read, Func<T, IEnumerable<Problem>> check)
    {
        using var document = Parse(json.TrimStart('\uFEFF'), maxDepth);
        if (document.RootElement.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidInputException("", "Expected a JSON object, starting with {.");
        }

        List<Problem> problems = [];
        T result;
        try
        {
            result = read(new JsonInput(document.RootElement, "", problems));
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException(
                "",
                "A text holds half of a \\u surrogate pair. Write the whole character."
            );
        }

        // A value that could not be read is reported once, and not again for the stand-in that took its place.
        var unreadable = problems.Select(problem => problem.Path).ToHashSet();
        InvalidInputException.ThrowIfAny(
            problems.Concat(check(result).Where(problem => !Places(problem.Path).Any(unreadable.Contains)))
        );
        return result;
    }

    public JsonInput this[string key]
    {
        get
        {
            var found = IsObject
                ? element.EnumerateObject().FirstOrDefault(property => Same(property.Name, key)).Value
                : default;
            return new JsonInput(found, Below(key), problems);
        }
    }

    /// <summary>Expects an object with no keys but these: a misspelt key would otherwise be ignored in silence.</summary>
    public JsonInput Object(params string[] keys)
    {
        if (!IsObject)
        {
            Refuse($"an object with {string.Join(", ", keys)}");
            return new JsonInput(default, path, []);
        }

        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (var name in element.EnumerateObject().Select(property => property.Name))
        {
            if (!keys.Any(key => Same(key, name)))
            {
                problems.Add(new Problem(Below(Excerpt.Of(name)), $"Unknown key. Use {string.Join(", ", keys)}."));
            }
            else if (!seen.Add(name))
            {
                problems.Add(new Problem(Below(name), "This key occurs twice. Keep one."));
            }
        }

        return this;
    }

    public double Number(double? fallback = null)
    {
        if (
            element.ValueKind == JsonValueKind.Number
            && element.TryGetDouble(out var number)
            && double.IsFinite(number)
        )
        {
            return number;
        }

        if (IsMissing && fallback is { } given)
        {
            return given;
        }

        Refuse("a number, without quotes");
        return double.NaN;
    }

    public int WholeNumber(int? fallback = null)
    {
        var number = Number(fallback);
        if (double.IsInteger(number) && Math.Abs(number) <= int.MaxValue)
        {
            return (int)number;
        }

        if (!double.IsNaN(number))
        {
            Refuse("a whole number");
        }

        return 0;
    }

    /// <summary>A number counts as text, since ids are often written as <c>7</c>.</summary>
    public string Text(string? fallback = null)
    {
        if (element.ValueKind is JsonValueKind.String or JsonValueKind.Number)
        {
            return element.ToString().Trim();
        }

        if (IsMissing && fallback is not null)
        {
            return fallback;
        }

        Refuse("text in quotes");
        return "";
    }

    /// <summary>Text, a number, true or false, as a variable would give it. Empty if it is missing.</summary>
    public string Setting() =>
        element.ValueKind is JsonValueKind.True or JsonValueKind.False ? element.GetRawText() : Text("");

    public List<T> List<T>(Func<JsonInput, T> read)
    {
        List<T> items = [];
        if (!IsList)
        {
            Refuse("a list in [ ]");
            return items;
        }

        foreach (var item in element.EnumerateArray())
        {
            items.Add(read(new JsonInput(item, $"{path}[{items.Count}]", problems)));
        }

        return items;
    }

    public void Refuse(string expected) =>
        problems.Add(
            new Problem(
                path,
                IsMissing
                    ? $"Missing. Give {expected}."
                    : $"Expected {expected}, but found {Excerpt.Of(element.GetRawText())}."
            )
        );

    private static JsonDocument Parse(string json, int maxDepth)
    {
        try
        {
            return JsonDocument.Parse(
                json,
                new()
                {
                    MaxDepth = maxDepth,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                }
            );
        }
        catch (JsonException error)
        {
            var cause = error.Message.Split(" LineNumber:")[0];
            throw new InvalidInputException(
                "",
                $"Not valid JSON at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}. {cause}"
            );
        }
    }

    /// <summary>The path and all that enclose it.</summary>
    private static IEnumerable<string> Places(string path) =>
        Enumerable
            .Range(1, path.Length)
            .Where(end => end == path.Length || path[end] is '.' or '[')
            .Select(end => path[..end]);

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);

    private string Below(string key) => path.Length == 0 ? key : $"{path}.{key}";
}
