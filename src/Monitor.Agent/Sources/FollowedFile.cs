using System.Runtime.CompilerServices;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Agent.Sources;

/// <summary>
/// The lines that are added to a file, through renaming and truncation. What the file holds at the start is left out:
/// those readings are of unknown age, and must not pass for fresh ones.
/// </summary>
internal sealed class FollowedFile(string path, Log log) : IDisposable
{
    private const int Remembered = 64;
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(200);
    private readonly Lines lines = new();
    private readonly byte[] block = new byte[64 * 1024];
    private FileStream? file;
    private byte[] lastBytes = [];
    private DateTime writtenAt;
    private int pollsSinceWrite;

    public static async IAsyncEnumerable<string> LinesAsync(
        string path,
        Log log,
        [EnumeratorCancellation] CancellationToken stop
    )
    {
        using var followed = new FollowedFile(path, log);
        if (followed.Open())
        {
            // The last bytes are read, and not used, so that it shows when they are overwritten.
            followed.file!.Position = Math.Max(0, followed.file.Length - Remembered);
            followed.ReadBlock(followed.file);
        }

        log.Say($"Following {path}.");
        while (true)
        {
            var found = followed.Read();
            foreach (var line in found)
            {
                yield return line;
            }

            if (found.Count == 0)
            {
                await Task.Delay(Poll, stop);
            }
        }
    }

    public void Dispose() => file?.Dispose();

    private List<string> Read()
    {
        if (file is null && !Open())
        {
            return [];
        }

        if (WasRewritten(file!))
        {
            (file!.Position, lastBytes) = (0, []);
            lines.Flush();
        }

        if (ReadBlock(file!) is > 0 and var count)
        {
            return lines.Add(block.AsSpan(0, count));
        }

        if (!WasReplaced(file!))
        {
            return [];
        }

        file!.Dispose();
        (file, lastBytes) = (null, []);
        return lines.Flush();
    }

    private int ReadBlock(FileStream open)
    {
        var count = open.Read(block);
        if (count > 0)
        {
            (lastBytes, writtenAt, pollsSinceWrite) = (
                block[Math.Max(0, count - Remembered)..count],
                File.GetLastWriteTimeUtc(open.SafeFileHandle),
                0
            );
        }

        return count;
    }

    private bool Open()
    {
        try
        {
            file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
            return file.CanSeek
                ? true
                : throw new InvalidInputException(
                    "--file",
                    $"{path} is a pipe or a device. Give it as standard input."
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.SayOften("file", $"Waiting for {path}: {error.Message}", most: 1);
            return false;
        }
    }

    /// <summary>Truncated, and perhaps already grown back past where we were.</summary>
    private bool WasRewritten(FileStream open)
    {
        var now = new byte[lastBytes.Length];
        RandomAccess.Read(open.SafeFileHandle, now, open.Position - now.Length);

        // One line that is written again with the same value shows only in its time. An append changes that just before the length, hence the second look.
        var isOneLine =
            open.Length == lastBytes.Length
            && open.Position == open.Length
            && lastBytes.AsSpan().Count((byte)'\n') == 1;
        return open.Length < open.Position
            || !now.AsSpan().SequenceEqual(lastBytes)
            || (isOneLine && File.GetLastWriteTimeUtc(open.SafeFileHandle) != writtenAt && ++pollsSinceWrite > 1);
    }

    /// <summary>The name now leads to another file if that differs from ours, while ours has been read to its end and stands still.</summary>
    private bool WasReplaced(FileStream open)
    {
        var ours = (open.Length, File.GetLastWriteTimeUtc(open.SafeFileHandle));
        try
        {
            using var named = File.OpenHandle(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            var theirs = (Length: RandomAccess.GetLength(named), File.GetLastWriteTimeUtc(named));

            // Until something is written to the new file, the writer may still have the old one.
            return theirs.Length > 0
                && theirs != ours
                && ours == (open.Position, File.GetLastWriteTimeUtc(open.SafeFileHandle))
                && open.Length == open.Position;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
