using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Readings;

/// <summary>A reading as its source gave it.</summary>
internal readonly record struct Sample(double Kr, DateTime? Ts = null, int? ValidSeconds = null);

/// <summary>The good readings of one message, and why each of the others was refused.</summary>
internal sealed partial class ReadingPayload
{
    public const int MaxDepth = 8;
    private const int MaxListedFaults = 10;
    private const string Advice = """Send {"kr":0.42}, a bare 0.42, or an array of such objects.""";
    private readonly DateTime latestAllowed;
    private readonly Func<double, double>? calibrate;

    private ReadingPayload(DateTime receivedAt, Func<double, double>? calibrate) =>
        (latestAllowed, this.calibrate) = (receivedAt + AlarmRule.AllowedSkew, calibrate);

    public List<Sample> Samples { get; } = new(1);

    public List<string> Faults { get; } = [];

    /// <summary>The latest time in the message, even if it was refused for lying ahead.</summary>
    public DateTime? NewestTs { get; private set; }

    /// <param name="calibrate">From a source's own scale to K_R.</param>
    public static ReadingPayload Parse(
        ReadOnlySpan<byte> payload,
        DateTime receivedAt,
        Func<double, double>? calibrate = null
    )
    {
        var text = AsUtf8(payload);
        var result = new ReadingPayload(receivedAt, calibrate);
        if (text.IsEmpty)
        {
            result.Faults.Add($"The message is empty. {Advice}");
        }
        else if (text[0] is not ((byte)'{' or (byte)'['))
        {
            result.Add(result.ReadKr(Encoding.UTF8.GetString(text).Trim('"'), out var kr), new Sample(kr));
        }
        else if (result.ReadJson(text) is { } fault && result.ReadJson(QuoteNonNumbers(text)) is not null)
        {
            result.Faults.Add(fault);
        }

        return result;
    }

    /// <summary>Drops a byte-order mark, surrounding white space and a C string's terminator. Windows tools write UTF-16.</summary>
    public static ReadOnlySpan<byte> AsUtf8(ReadOnlySpan<byte> payload) =>
        (
            payload switch
            {
                [0xEF, 0xBB, 0xBF, .. var rest] => rest,
                [0xFF, 0xFE, .. var rest] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(rest)),
                [0xFE, 0xFF, .. var rest] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(rest)),
                _ => payload,
            }
        ).Trim(" \t\r\n\0"u8);

    /// <summary>Reads a number with a decimal point or comma. NaN and infinities are not numbers here.</summary>
    public static bool TryParseNumber(string text, out double number) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out number)
        && double.IsFinite(number);

    /// <summary>Gives the cause if the text is no validity.</summary>
    public static string? ReadValidFor(string text, out int seconds)
    {
        seconds =
            TryParseNumber(text, out var number) && number is > 0 and <= Policy.MaxSeconds
                ? (int)Math.Ceiling(number)
                : 0;
        return seconds > 0
            ? null
            : $"validFor '{Excerpt.Of(text)}' must be a number of seconds above 0 and at most {Policy.MaxSeconds} (24 h).";
    }

    private string? ReadKr(string text, out double kr)
    {
        if (!TryParseNumber(text, out kr))
        {
            return $"kr '{Excerpt.Of(text)}' is not a number. {Advice}";
        }

        // Adding zero turns -0 into 0.
        kr = (calibrate?.Invoke(kr) ?? kr) + 0.0;
        return kr is >= 0 and <= 1
            ? null
            : $"kr {Excerpt.Of(text.Trim())} is outside 0 to 1. Scale it at the source: 0 is fresh, 1 is critically degraded.";
    }

    /// <summary>Python and others write NaN bare, which is not JSON. In quotes it spoils only its own element of an array.</summary>
    private static byte[] QuoteNonNumbers(ReadOnlySpan<byte> json) =>
        Encoding.UTF8.GetBytes(
            StringOrNonNumber()
                .Replace(Encoding.UTF8.GetString(json), match =>
                    match.Value[0] == '"' ? match.Value : $"\"{match.Value}\""
                )
        );

    /// <summary>The text of the value at the reader, which is left at the value's end.</summary>
    private static string ValueText(ref Utf8JsonReader reader)
    {
        var opening = reader.TokenType;
        reader.Skip();
        return opening switch
        {
            JsonTokenType.StartObject => "{…}",
            JsonTokenType.StartArray => "[…]",
            JsonTokenType.String => reader.GetString()!,
            _ => Encoding.UTF8.GetString(reader.ValueSpan),
        };
    }

    /// <summary>Gives the fault if the message as a whole is not JSON. Nothing of it is kept then.</summary>
    private string? ReadJson(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(
            json,
            new JsonReaderOptions { MaxDepth = MaxDepth, AllowTrailingCommas = true }
        );
        try
        {
            reader.Read();
            if (reader.TokenType == JsonTokenType.StartObject)
            {
                Add(ReadObject(ref reader, out var only), only);
            }
            else
            {
                ReadArray(ref reader);
            }

            // Throws if anything follows the value.
            reader.Read();
            return null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Samples.Clear();
            Faults.Clear();
            return reader.CurrentDepth >= MaxDepth - 1 && error.Message.Contains("depth", StringComparison.Ordinal)
                ? $"The JSON nests deeper than the limit of {MaxDepth}. Flatten it."
                : $"The message is not valid JSON near byte {reader.BytesConsumed}. {Advice}";
        }
    }

    private void ReadArray(ref Utf8JsonReader reader)
    {
        var refused = 0;
        for (var position = 1; reader.Read() && reader.TokenType != JsonTokenType.EndArray; position++)
        {
            Sample sample = default;
            var fault =
                reader.TokenType == JsonTokenType.StartObject
                    ? ReadObject(ref reader, out sample)
                    : $$"""'{{Excerpt.Of(ValueText(ref reader))}}' is not an object. Write each element like {"kr":0.42,"ts":"2026-03-01T08:00:00Z"}.""";
            if (fault is null)
            {
                Samples.Add(sample);
            }
            else if (++refused <= MaxListedFaults)
            {
                Faults.Add($"Element {position}: {fault}");
            }
        }

        if (refused > MaxListedFaults)
        {
            Faults.Add($"{refused - MaxListedFaults} more elements of this array were rejected.");
        }
    }

    private string? ReadObject(ref Utf8JsonReader reader, out Sample sample)
    {
        string? kr = null,
            ts = null,
            validFor = null,
            twice = null;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = reader.ValueIsEscaped ? Encoding.UTF8.GetBytes(reader.GetString()!) : reader.ValueSpan;
            reader.Read();
            if (Ascii.EqualsIgnoreCase(key, "kr"u8) || Ascii.EqualsIgnoreCase(key, "k_r"u8))
            {
                Set(ref kr, "kr", ValueText(ref reader), ref twice);
            }
            else if (Ascii.EqualsIgnoreCase(key, "ts"u8) && reader.TokenType != JsonTokenType.Null)
            {
                Set(ref ts, "ts", ValueText(ref reader), ref twice);
            }
            else if (Ascii.EqualsIgnoreCase(key, "validFor"u8) && reader.TokenType != JsonTokenType.Null)
            {
                Set(ref validFor, "validFor", ValueText(ref reader), ref twice);
            }
            else
            {
                reader.Skip();
            }
        }

        sample = default;
        return twice is not null ? $"{twice} is given twice, with different values. Send one."
            : kr is null ? $"The object has no kr. {Advice}"
            : ReadFields(kr, ts, validFor, ref sample);

        static void Set(ref string? field, string name, string value, ref string? twice) =>
            (twice, field) = (field is null || field == value ? twice : name, value);
    }

    private string? ReadFields(string krText, string? tsText, string? validFor, ref Sample sample)
    {
        if (ReadKr(krText, out var kr) is { } fault)
        {
            return fault;
        }

        sample = new Sample(kr);
        if (tsText is not null)
        {
            if (!Timestamps.TryParse(tsText, out var ts, out var cause))
            {
                return $"ts {cause}";
            }

            NewestTs = NewestTs > ts ? NewestTs : ts;
            if (ts > latestAllowed)
            {
                return Invariant(
                    $"ts {Timestamps.Format(ts)} is {(ts - latestAllowed + AlarmRule.AllowedSkew).TotalSeconds:0.###} s ahead of the server, and 60 s is the most allowed. Check this workstation's clock and time zone."
                );
            }

            sample = sample with { Ts = ts };
        }

        if (validFor is not null)
        {
            if (ReadValidFor(validFor, out var seconds) is { } cause)
            {
                return cause;
            }

            sample = sample with { ValidSeconds = seconds };
        }

        return null;
    }

    private void Add(string? fault, Sample sample)
    {
        if (fault is null)
        {
            Samples.Add(sample);
        }
        else
        {
            Faults.Add(fault);
        }
    }

    [GeneratedRegex(
        """ "([^"\\]|\\.)*"? | -?\b(nan|infinity|inf)\b """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex StringOrNonNumber();
}
