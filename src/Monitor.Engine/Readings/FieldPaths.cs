using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace OperatorMonitor.Engine.Readings;

/// <summary>Where a site's own devices put K_R and its time in their JSON, like <c>data.values[0].score</c>.</summary>
internal sealed partial class FieldPaths(string kr, string? ts)
{
    private readonly string[] krSteps = Steps(kr),
        tsSteps = Steps(ts ?? "ts");

    public static bool IsPath(string text) => Path().IsMatch(text);

    /// <summary>Rewrites the message in the usual form, so that all the usual rules hold for it.</summary>
    public ReadingPayload Parse(ReadOnlySpan<byte> payload, DateTime receivedAt)
    {
        try
        {
            var root = JsonElement.Parse(
                ReadingPayload.AsUtf8(payload),
                new JsonDocumentOptions { MaxDepth = ReadingPayload.MaxDepth, AllowTrailingCommas = true }
            );
            var usual =
                root.ValueKind == JsonValueKind.Array && Find(root, krSteps) is null
                    ? new JsonArray([.. root.EnumerateArray().Select(Rewrite)])
                    : Rewrite(root);
            var result = ReadingPayload.Parse(Encoding.UTF8.GetBytes(usual.ToJsonString()), receivedAt);
            for (var index = 0; index < result.Faults.Count; index++)
            {
                result.Faults[index] =
                    $"{result.Faults[index].Split(" Send ")[0]} This site reads kr from '{kr}'{(ts is null ? "" : $" and ts from '{ts}'")}.";
            }

            return result;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var refused = ReadingPayload.Parse("[]"u8, receivedAt);
            refused.Faults.Add(
                $"The message is not JSON, or nests deeper than {ReadingPayload.MaxDepth}. This site reads kr from '{kr}'."
            );
            return refused;
        }
    }

    private static string[] Steps(string path) =>
        path.TrimStart('$').Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);

    private static JsonElement? Find(JsonElement? element, string[] steps) =>
        steps.Aggregate(element, (at, step) => at?.ValueKind switch
            {
                JsonValueKind.Object => at
                    .Value.EnumerateObject()
                    .Where(field => field.Name.Equals(step, StringComparison.OrdinalIgnoreCase))
                    .OrderBy(field => field.Name != step)
                    .Select(field => (JsonElement?)field.Value)
                    .FirstOrDefault(),
                JsonValueKind.Array
                    when int.TryParse(step, out var index) && index >= 0 && index < at.Value.GetArrayLength() =>
                    at.Value[index],
                _ => null,
            });

    /// <summary>A time that is named and missing is a fault: the reading would otherwise pass for a fresh one.</summary>
    private JsonNode Rewrite(JsonElement element)
    {
        JsonObject usual = [];
        if (Find(element, krSteps) is { } value)
        {
            usual["kr"] = JsonNode.Parse(value.GetRawText());
        }

        usual["ts"] = (Find(element, tsSteps) is { } time ? JsonNode.Parse(time.GetRawText()) : null)
            ?? (ts is null ? null : "");
        usual["validFor"] = Find(element, ["validFor"]) is { } validity ? JsonNode.Parse(validity.GetRawText()) : null;
        return usual;
    }

    [GeneratedRegex(@"^(\$\.?)?([^.\[\]$][^.\[\]]*|\[[0-9]+\])(\.[^.\[\]]+|\[[0-9]+\])*$")]
    private static partial Regex Path();
}
