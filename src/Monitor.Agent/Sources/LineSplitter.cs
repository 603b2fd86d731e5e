using System.Text;

namespace OperatorMonitor.Agent.Sources;

/// <summary>Splits bytes into lines as they come. An overlong line is cut short, so it cannot fill memory.</summary>
internal sealed class LineSplitter
{
    private const int LongestLine = 64 * 1024;
    private const int BlockSize = 8192;
    private const byte CarriageReturn = (byte)'\r';
    private const byte LineFeed = (byte)'\n';
    private readonly List<byte> unfinished = [];
    private byte previous;

    public static async IAsyncEnumerable<string> ReadLinesAsync(Stream source)
    {
        var splitter = new LineSplitter();
        var block = new byte[BlockSize];
        while (true)
        {
            var count = await source.ReadAsync(block);
            if (count == 0)
            {
                break;
            }

            foreach (var line in splitter.Add(block.AsSpan(0, count)))
            {
                yield return line;
            }
        }

        foreach (var line in splitter.Flush())
        {
            yield return line;
        }
    }

    /// <summary>Gives the lines that these bytes complete.</summary>
    public List<string> Add(ReadOnlySpan<byte> bytes)
    {
        List<string> lines = [];
        foreach (var next in bytes)
        {
            // Readings are ASCII, so leaving out zero bytes and byte-order marks also reads PowerShell's UTF-16.
            if (next is 0 or 0xFE or 0xFF)
            {
                continue;
            }

            // Serial devices end a line with a carriage return alone.
            var endsLine = next == CarriageReturn || (next == LineFeed && previous != CarriageReturn);
            if (endsLine)
            {
                lines.Add(TakeLine());
            }
            else if (next != LineFeed && unfinished.Count < LongestLine)
            {
                unfinished.Add(next);
            }

            previous = next;
        }

        return lines;
    }

    /// <summary>The last line, if its source ended without a line break.</summary>
    public List<string> Flush() => unfinished.Count == 0 ? [] : [TakeLine()];

    private string TakeLine()
    {
        var line = Encoding.UTF8.GetString([.. unfinished]).TrimStart('\uFEFF');
        unfinished.Clear();
        return line;
    }
}
