using System.Text.Json;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Reads a file with one JSON object on each line as rows.</summary>
internal static class JsonLines
{
    private static readonly JsonDocumentOptions ParseOptions = new()
    {
        MaxDepth = ReadingPayload.MaxDepth,
        AllowTrailingCommas = true,
    };

    /// <summary>The keys of the first objects make the heading, as line 0.</summary>
    public static IEnumerable<LogRow> Rows(LogText text)
    {
        var keys = KeysOfFirstObjects(text);
        yield return new LogRow(Line: 0, keys);

        foreach (var (index, line) in text.Lines().Index())
        {
            if (!LogText.IsBlankOrRemark(line))
            {
                yield return ToRow(index + 1, line, keys);
            }
        }
    }

    private static string[] KeysOfFirstObjects(LogText text)
    {
        var objects = text.Lines().Take(LogFile.HeadRows).Select(ParseObject).OfType<Dictionary<string, string>>();
        var keys = objects.SelectMany(fields => fields.Keys);
        return [.. keys.Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    private static LogRow ToRow(long lineNumber, string line, string[] keys)
    {
        var fields = ParseObject(line);
        if (fields is null || !Array.Exists(keys, fields.ContainsKey))
        {
            return LogRow.Unreadable(lineNumber, "This is not one JSON object with the keys of the first lines.");
        }

        var cells = Array.ConvertAll(keys, key => fields.GetValueOrDefault(key, ""));
        return new LogRow(lineNumber, cells);
    }

    /// <summary>The values as text, by key in any case. Null if the line is no object, or has a key twice.</summary>
    private static Dictionary<string, string>? ParseObject(string line)
    {
        var json = line.Trim().TrimStart('\uFEFF').TrimEnd(',');
        try
        {
            using var document = JsonDocument.Parse(json, ParseOptions);
            var fields = document.RootElement.EnumerateObject();
            return fields.ToDictionary(
                field => field.Name,
                field => field.Value.ToString().Trim(),
                StringComparer.OrdinalIgnoreCase
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
