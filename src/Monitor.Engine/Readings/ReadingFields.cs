using System.Text;
using System.Text.Json;

namespace OperatorMonitor.Engine.Readings;

/// <summary>The fields of one reading as text, before they are checked. One that is not given is null.</summary>
/// <param name="GivenTwice">The name of a field that has two different values.</param>
internal readonly record struct ReadingFields(string? Kr, string? Ts, string? ValidFor, string? GivenTwice = null)
{
    /// <summary>Stands for an object where a single value belongs.</summary>
    public const string ObjectText = "{…}";

    /// <summary>Stands for an array where a single value belongs.</summary>
    public const string ArrayText = "[…]";

    /// <summary>Whom it says that it is about. Null if it names nobody.</summary>
    public string? Operator { get; init; }

    /// <summary>Reads the object at the reader, which is left at the object's end.</summary>
    public static ReadingFields Read(ref Utf8JsonReader reader)
    {
        string? kr = null;
        string? ts = null;
        string? validFor = null;
        string? givenTwice = null;
        string? named = null;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = reader.ValueIsEscaped ? Encoding.UTF8.GetBytes(reader.GetString()!) : reader.ValueSpan;
            reader.Read();
            var hasValue = reader.TokenType != JsonTokenType.Null;
            if (Ascii.EqualsIgnoreCase(key, "kr"u8) || Ascii.EqualsIgnoreCase(key, "k_r"u8))
            {
                ReadField(ref reader, "kr", ref kr);
            }
            else if (hasValue && Ascii.EqualsIgnoreCase(key, "ts"u8))
            {
                ReadField(ref reader, "ts", ref ts);
            }
            else if (hasValue && Ascii.EqualsIgnoreCase(key, "validFor"u8))
            {
                ReadField(ref reader, "validFor", ref validFor);
            }
            else if (hasValue && Ascii.EqualsIgnoreCase(key, "operator"u8))
            {
                named = ReadValueText(ref reader);
            }
            else
            {
                reader.Skip();
            }
        }

        return new ReadingFields(kr, ts, validFor, givenTwice) { Operator = named };

        void ReadField(ref Utf8JsonReader reader, string name, ref string? field)
        {
            var value = ReadValueText(ref reader);
            if (field is not null && field != value)
            {
                givenTwice = name;
            }

            field = value;
        }
    }

    /// <summary>The text of the value at the reader, which is left at the value's end.</summary>
    public static string ReadValueText(ref Utf8JsonReader reader)
    {
        var opening = reader.TokenType;
        reader.Skip();
        return opening switch
        {
            JsonTokenType.StartObject => ObjectText,
            JsonTokenType.StartArray => ArrayText,
            JsonTokenType.String => reader.GetString()!,
            _ => Encoding.UTF8.GetString(reader.ValueSpan),
        };
    }
}
