using System.Buffers;
using System.Text;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Works out a text file's encoding from its bytes, and asks where they cannot tell.</summary>
internal static class TextEncoding
{
    /// <summary>A byte-order mark is left to the reader, which lets it overrule this.</summary>
    public static Encoding Of(Stream file, string? named, List<string> notes)
    {
        if (!string.IsNullOrWhiteSpace(named))
        {
            return Named(named.Trim());
        }

        file.Position = 0;
        var block = new byte[256 * 1024];
        var length = file.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        switch (block.AsSpan(0, length))
        {
            case [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..]:
                return Encoding.UTF8;
            case [not 0, 0, not 0, 0, ..]:
                return Encoding.Unicode;
            case [0, not 0, 0, not 0, ..]:
                return Encoding.BigEndianUnicode;
        }

        var tally = new Tally();
        while (length > 0)
        {
            var used = tally.Count(block.AsSpan(0, length), isLast: file.Position == file.Length);
            file.Position -= length - used;
            length = file.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        }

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
        return Encoding.GetEncoding(1252);
    }

    private static Encoding Named(string name)
    {
        try
        {
            return int.TryParse(
                name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name,
                out var page
            )
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                "encoding",
                $"'{Excerpt.Of(name)}' is not an encoding. Write it like windows-1251 or utf-8."
            );
        }
    }

    private sealed class Tally
    {
        public long Valid { get; private set; }

        public long Invalid { get; private set; }

        /// <summary>Three or more bytes above ASCII in a row that are not UTF-8.</summary>
        public bool HasInvalidRun { get; private set; }

        /// <summary>Gives how many bytes it has dealt with: a character cut off by the block's end waits for the next.</summary>
        public int Count(ReadOnlySpan<byte> bytes, bool isLast)
        {
            var rest = bytes;
            while (rest.IndexOfAnyInRange((byte)0x80, (byte)0xFF) is >= 0 and var start)
            {
                rest = rest[start..];
                var status = Rune.DecodeFromUtf8(rest, out _, out var size);
                if (status == OperationStatus.NeedMoreData && !isLast)
                {
                    return bytes.Length - rest.Length;
                }

                (Valid, Invalid) = status == OperationStatus.Done ? (Valid + 1, Invalid) : (Valid, Invalid + 1);
                HasInvalidRun |= status != OperationStatus.Done && rest is [_, >= 0x80, >= 0x80, ..];
                rest = rest[size..];
            }

            return bytes.Length;
        }
    }
}
