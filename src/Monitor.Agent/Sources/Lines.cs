using System.Text;

namespace OperatorMonitor.Agent.Sources;

/// <summary>Splits bytes into lines as they come. A line that never ends costs no more than its limit.</summary>
internal sealed class Lines
{
    private const int LongestLine = 64 * 1024;
    private readonly List<byte> unfinished = [];
    private byte previous;

    public static async IAsyncEnumerable<string> OfAsync(Stream source)
    {
        var (lines, block) = (new Lines(), new byte[8192]);
        while (await source.ReadAsync(block) is > 0 and var count)
        {
            foreach (var line in lines.Add(block.AsSpan(0, count)))
            {
                yield return line;
            }
        }

        foreach (var line in lines.Flush())
        {
            yield return line;
        }
    }

    /// <summary>Readings are ASCII, so leaving out zero bytes and byte-order marks also reads the UTF-16 that PowerShell writes.</summary>
    public List<string> Add(ReadOnlySpan<byte> bytes)
    {
        List<string> lines = [];
        foreach (var next in bytes)
        {
            if (next is 0 or 0xFE or 0xFF)
            {
                continue;
            }

            // Serial devices end a line with a carriage return alone.
            if (next is (byte)'\r' || (next is (byte)'\n' && previous is not (byte)'\r'))
            {
                lines.Add(Take());
            }
            else if (next is not (byte)'\n' && unfinished.Count < LongestLine)
            {
                unfinished.Add(next);
            }

            previous = next;
        }

        return lines;
    }

    /// <summary>The last line, if its source ended without a line break.</summary>
    public List<string> Flush() => unfinished.Count == 0 ? [] : [Take()];

    private string Take()
    {
        var line = Encoding.UTF8.GetString([.. unfinished]).TrimStart('\uFEFF');
        unfinished.Clear();
        return line;
    }
}
