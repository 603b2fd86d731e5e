using System.Text;
using System.Text.Json;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Devices;

/// <summary>A value in a message, which someone can point at.</summary>
/// <param name="Items">The array of objects that it lies in. Null if it lies in none, or that is the message itself.</param>
/// <param name="Path">From that array's element on.</param>
internal sealed record ExampleValue(string? Items, string Path, string Text);

/// <summary>What a mapping makes of one message.</summary>
/// <param name="Subject">The operator's or desk's id. Null if the topic does not fit, or none was given.</param>
internal sealed record ExampleOutcome(string? Subject, IReadOnlyList<Sample> Readings, IReadOnlyList<string> Faults);

/// <summary>Helps to set a device up from one of its messages.</summary>
internal static class DeviceExample
{
    private const int MostValues = 100;

    /// <summary>Empty if it is no JSON object or array.</summary>
    public static List<ExampleValue> ValuesIn(string payload)
    {
        try
        {
            var message = NonNumbers.ParseTolerantly(Encoding.UTF8.GetBytes(payload));
            var values = ValuesIn(message, path: "").Where(value => value.Path.Length > 0);
            return [.. values.DistinctBy(value => (value.Items, value.Path)).Take(MostValues)];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    /// <param name="topic">Empty if the message was pasted without one.</param>
    public static ExampleOutcome Try(DeviceSettings device, string topic, string payload, DateTime now)
    {
        try
        {
            var mapping = new DeviceMapping(device);
            var read = mapping.Parse(Encoding.UTF8.GetBytes(payload), now);
            var subject = mapping.Match(topic.Split('/'));
            string[] ofTopic =
                subject is null && topic.Length > 0 ? [$"The topic '{Excerpt.Of(topic)}' does not fit."] : [];
            return new ExampleOutcome(subject, read.Samples, [.. ofTopic, .. read.Faults]);
        }
        catch (InvalidInputException error)
        {
            return new ExampleOutcome(
                Subject: null,
                Readings: [],
                [.. error.Problems.Select(problem => problem.Message)]
            );
        }
    }

    private static IEnumerable<ExampleValue> ValuesIn(JsonElement element, string path)
    {
        if (element.ValueKind == JsonValueKind.Object)
        {
            return element
                .EnumerateObject()
                .SelectMany(property => ValuesIn(property.Value, JsonPath.Join(path, property.Name)));
        }

        var isBatch =
            element.ValueKind == JsonValueKind.Array
            && element.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object);
        var items = isBatch && path.Length > 0 ? path : null;
        var leaves = isBatch
            ? element.EnumerateArray().SelectMany(item => JsonPath.Leaves(item))
            : JsonPath.Leaves(element, path);
        return leaves.Select(leaf => new ExampleValue(items, leaf.Path, leaf.Value.ToString()));
    }
}
