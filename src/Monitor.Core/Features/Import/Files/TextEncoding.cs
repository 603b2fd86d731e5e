using System.Buffers;
using System.Text;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import.Files;

/// <summary>Works out a text file's encoding from its bytes, and asks where they cannot tell.</summary>
internal static class TextEncoding
{
    private const int BlockBytes = 256 * 1024;
    private const int WesternCodePage = 1252;

    /// <summary>A byte-order mark is left to the reader, which lets it overrule this.</summary>
    public static Encoding Of(Stream file, string? named, List<string> notes)
    {
        if (!string.IsNullOrWhiteSpace(named))
        {
            return Named(named.Trim());
        }

        file.Position = 0;
        var block = new byte[BlockBytes];
        var length = ReadBlock(file, block);
        if (FromFirstBytes(block.AsSpan(0, length)) is { } evident)
        {
            return evident;
        }

        var tally = new Utf8Tally();
        while (length > 0)
        {
            var used = tally.Count(block.AsSpan(0, length), isLast: file.Position == file.Length);
            file.Position -= length - used;
            length = ReadBlock(file, block);
        }

        return FromTally(tally, notes);
    }

    private static int ReadBlock(Stream file, byte[] block) =>
        file.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);

    /// <summary>Null if the first bytes do not tell.</summary>
    private static Encoding? FromFirstBytes(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            // A byte-order mark. Any encoding will do, since the reader goes by the mark.
            [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.UTF8,

            // In UTF-16, every other byte of Latin text is zero.
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static Encoding FromTally(Utf8Tally tally, List<string> notes)
    {
        // A few damaged bytes in UTF-8 spoil only their own rows.
        if (tally.Invalid == 0 || (tally.Valid > tally.Invalid && !tally.HasInvalidRun))
        {
            return Encoding.UTF8;
        }

        // Western text has its accented letters one or two at a time. Other scripts have whole words of them.
        if (tally.HasInvalidRun || tally.Valid > 0)
        {
            throw new InvalidInputException(
                "encoding",
                "The file is not all UTF-8, and its bytes do not say what it is. Name its code page, such as windows-1251, windows-1252, gbk or shift_jis."
            );
        }

        notes.Add("The file is not UTF-8, and was read as Windows-1252. If names look wrong, name its encoding.");
        return Encoding.GetEncoding(WesternCodePage);
    }

    private static Encoding Named(string name)
    {
        try
        {
            var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            if (int.TryParse(number, out var codePage))
            {
                return Encoding.GetEncoding(codePage);
            }

            var standardName = name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name;
            return Encoding.GetEncoding(standardName);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                "encoding",
                $"'{Excerpt.Of(name)}' is not an encoding. Write it like windows-1251 or utf-8."
            );
        }
    }

    /// <summary>Counts the sequences of bytes above ASCII that are UTF-8, and those that are not.</summary>
    private sealed class Utf8Tally
    {
        public long Valid { get; private set; }

        public long Invalid { get; private set; }

        /// <summary>Three or more bytes above ASCII in a row that are not UTF-8.</summary>
        public bool HasInvalidRun { get; private set; }

        /// <summary>
        /// Gives how many bytes it has dealt with: a character cut off by the block's end waits for the next block.
        /// </summary>
        public int Count(ReadOnlySpan<byte> bytes, bool isLast)
        {
            var rest = SkipAscii(bytes);
            while (!rest.IsEmpty)
            {
                var status = Rune.DecodeFromUtf8(rest, out _, out var size);
                if (status == OperationStatus.NeedMoreData && !isLast)
                {
                    return bytes.Length - rest.Length;
                }

                if (status == OperationStatus.Done)
                {
                    Valid++;
                }
                else
                {
                    Invalid++;
                    HasInvalidRun |= rest is [_, >= 0x80, >= 0x80, ..];
                }

                rest = SkipAscii(rest[size..]);
            }

            return bytes.Length;
        }

        private static ReadOnlySpan<byte> SkipAscii(ReadOnlySpan<byte> bytes)
        {
            var start = bytes.IndexOfAnyInRange((byte)0x80, (byte)0xFF);
            return start < 0 ? [] : bytes[start..];
        }
    }
}
