using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Common;

/// <summary>How the API, the hub and the commands write and read JSON.</summary>
internal static class ApiJson
{
    public const int MaxDocumentBytes = 4 * 1024 * 1024;

    public static JsonSerializerOptions Options { get; } =
        Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.NumberHandling = JsonNumberHandling.Strict;
        return options;
    }

    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static T? ParseWord<T>(string path, string? word)
        where T : struct, Enum =>
        string.IsNullOrEmpty(word)
            ? null
            : Enum.GetValues<T>().Where(value => Word(value) == word).Cast<T?>().FirstOrDefault()
                ?? throw new InvalidInputException(
                    path,
                    $"Give one of {string.Join(", ", Enum.GetValues<T>().Select(Word))}."
                );

    /// <summary>A JSON file or body as text: UTF-8, or what its byte-order mark says.</summary>
    public static async Task<string> ReadTextAsync(Stream source)
    {
        using var bytes = new MemoryStream();
        var block = new byte[16 * 1024];
        while (await source.ReadAsync(block) is > 0 and var count)
        {
            bytes.Write(block, 0, count);
            if (bytes.Length > MaxDocumentBytes)
            {
                throw new InvalidInputException("", "It is larger than the limit of 4 MiB. Make it smaller.");
            }
        }

        bytes.Position = 0;
        using var reader = new StreamReader(
            bytes,
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true)
        );
        try
        {
            return await reader.ReadToEndAsync() is var text && text.Contains('\0', StringComparison.Ordinal)
                ? throw new DecoderFallbackException()
                : text;
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidInputException("", "The text is not in UTF-8. Save it as UTF-8.");
        }
    }
}
