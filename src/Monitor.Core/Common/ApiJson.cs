using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Common;

/// <summary>How the API, the hub and the commands write and read JSON.</summary>
internal static class ApiJson
{
    public const int MaxDocumentBytes = 4 * 1024 * 1024;
    private const int BlockBytes = 16 * 1024;

    /// <summary>Options share what they have learnt of types only if their converters are the very same.</summary>
    private static readonly JsonStringEnumConverter EnumsAsWords = new(
        JsonNamingPolicy.KebabCaseLower,
        allowIntegerValues: false
    );

    public static JsonSerializerOptions Options { get; } =
        Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.Converters.Add(EnumsAsWords);
        options.NumberHandling = JsonNumberHandling.Strict;
        return options;
    }

    /// <summary>An enum's value as JSON spells it, such as no-data.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Null if no word is given.</summary>
    /// <param name="path">The field that a refusal names.</param>
    public static T? ParseWord<T>(string path, string? word)
        where T : struct, Enum
    {
        if (string.IsNullOrEmpty(word))
        {
            return null;
        }

        var values = Enum.GetValues<T>();
        foreach (var value in values)
        {
            if (Word(value) == word)
            {
                return value;
            }
        }

        var choices = string.Join(", ", values.Select(Word));
        throw new InvalidInputException(path, $"Give one of {choices}.");
    }

    /// <summary>A JSON file or body as text: UTF-8, or what its byte-order mark says.</summary>
    public static async Task<string> ReadTextAsync(Stream source)
    {
        using var bytes = new MemoryStream();
        await CopyWithinLimitAsync(source, bytes);
        bytes.Position = 0;
        var text = await DecodeAsync(bytes);

        // UTF-16 without a byte-order mark can pass as UTF-8, but is then full of NULs.
        if (text is null || text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InvalidInputException("", "The text is not in UTF-8. Save it as UTF-8.");
        }

        return text;
    }

    private static async Task CopyWithinLimitAsync(Stream source, MemoryStream target)
    {
        var block = new byte[BlockBytes];
        var count = await source.ReadAsync(block);
        while (count > 0)
        {
            target.Write(block, 0, count);
            if (target.Length > MaxDocumentBytes)
            {
                throw new InvalidInputException("", "It is larger than the limit of 4 MiB. Make it smaller.");
            }

            count = await source.ReadAsync(block);
        }
    }

    /// <summary>Null if the bytes are not valid text.</summary>
    private static async Task<string?> DecodeAsync(Stream bytes)
    {
        var strictUtf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
        using var reader = new StreamReader(bytes, strictUtf8);
        try
        {
            return await reader.ReadToEndAsync();
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
    }
}
