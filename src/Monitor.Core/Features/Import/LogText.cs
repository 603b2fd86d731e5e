using System.Text;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>A text file that is read several times over. Each pass rewinds the file, and leaves it open.</summary>
internal sealed class LogText(Stream file, Encoding encoding)
{
    /// <summary>The most characters that are held of one line, or of one cell.</summary>
    public const int MaxLength = 64 * 1024;

    public static bool IsBlankOrRemark(string line)
    {
        var content = line.AsSpan().Trim();
        return content.IsEmpty || content is ['#', ..] or ['/', '/', ..];
    }

    public StreamReader OpenReader()
    {
        file.Position = 0;
        return new StreamReader(
            file,
            encoding,
            detectEncodingFromByteOrderMarks: true,
            LogFile.BufferBytes,
            leaveOpen: true
        );
    }

    /// <summary>Trimmed. Null if there are only blank lines and remarks.</summary>
    public string? FirstLineWithContent() => Lines().FirstOrDefault(line => !IsBlankOrRemark(line))?.Trim();

    /// <summary>A line that is too long is cut short, so that it fails as a row and costs no memory.</summary>
    public IEnumerable<string> Lines()
    {
        using var reader = OpenReader();
        var line = new StringBuilder();
        while (true)
        {
            var next = reader.Read();
            if (next < 0)
            {
                break;
            }

            var endsLine = next == '\n' || (next == '\r' && reader.Peek() != '\n');
            if (endsLine)
            {
                yield return line.ToString();
                line.Clear();
            }
            else if (line.Length < MaxLength)
            {
                line.Append((char)next);
            }
        }

        yield return line.ToString();
    }
}
