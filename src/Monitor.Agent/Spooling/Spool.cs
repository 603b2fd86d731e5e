using System.Globalization;
using System.Text;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Agent.Spooling;

/// <summary>Readings to send as one message, and what to do when the server has them.</summary>
/// <param name="IsPreview">It is sent ahead, and will be sent again in its place.</param>
internal sealed record Parcel(IReadOnlyList<string> Readings, bool IsBacklog, Action Delivered, bool IsPreview = false);

/// <summary>
/// Readings on disk until the server has them: numbered files of at most 500 lines, each deleted when all of it is
/// acknowledged. After a crash a file is sent again from its start, which is harmless, as each reading has its time.
/// </summary>
internal sealed class Spool : IDisposable
{
    public const int SegmentLines = 500;
    private readonly string folder;
    private readonly long limit;
    private readonly Log log;
    private readonly FileStream claim;
    private readonly List<Segment> segments;
    private readonly Lock gate = new();
    private FileStream? writing;
    private string? newest;
    private long nextNumber;

    public Spool(string folder, string operatorId, long limit, Log log)
    {
        (this.folder, this.limit, this.log) = (folder, limit, log);
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(
                folder,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        claim = Claim(Path.Combine(folder, "spool.lock"));
        segments =
        [
            .. Directory
                .GetFiles(folder, "*.spool")
                .Where(path => long.TryParse(Path.GetFileNameWithoutExtension(path), out _))
                .Order(StringComparer.Ordinal)
                .Select(path => new Segment(path) { Bytes = new FileInfo(path).Length }),
        ];
        nextNumber =
            segments.Count == 0
                ? 0
                : long.Parse(Path.GetFileNameWithoutExtension(segments[^1].Path), CultureInfo.InvariantCulture) + 1;

        // The lock file says whose readings these are, and the last time that was used.
        var state = new StreamReader(claim).ReadToEnd().Split('\n');
        if (
            segments.Count > 0
            && state is [var owner, _, ..]
            && !owner.Equals(operatorId, StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new IOException(
                $"{folder} still holds readings of the operator '{owner}'. Run the agent for them until it is empty, or give each operator a spool of their own."
            );
        }

        Owner = operatorId;
        Remember(
            segments
                .TakeLast(1)
                .SelectMany(segment => segment.Read())
                .Select(TimeOf)
                .Append(state is [_, var last, ..] && long.TryParse(last, out var stamp) ? stamp : 0)
                .Max()
        );
        NoteOutage();
    }

    /// <summary>In Unix milliseconds.</summary>
    public long LastStamp { get; private set; }

    public bool IsEmpty => Next() is null;

    private string Owner { get; }

    /// <summary>Returns once the readings are on disk.</summary>
    public void Append(List<string> readings)
    {
        lock (gate)
        {
            for (var rest = readings; rest.Count > 0; )
            {
                var room = writing is null ? SegmentLines : SegmentLines - segments[^1].Lines;
                var some = rest[..Math.Min(room, rest.Count)];
                rest = rest[some.Count..];
                Write(some);
            }

            while (segments.Count > 1 && segments.Sum(segment => segment.Bytes) > limit)
            {
                DropOldest("The spool is full");
            }
        }
    }

    /// <summary>All that waits becomes backlog, but for the newest reading: that one goes first, since it is the one that can raise an alarm.</summary>
    public void NoteOutage()
    {
        lock (gate)
        {
            Seal();
            segments.ForEach(segment => segment.IsBacklog = true);
            newest = Enumerable
                .Reverse(segments)
                .Select(segment => segment.Read().Skip(segment.Sent).LastOrDefault())
                .FirstOrDefault(reading => reading is not null);
        }
    }

    /// <summary>What to send next: the newest reading after an outage, then what has come since, in order, then the backlog.</summary>
    public Parcel? Next()
    {
        lock (gate)
        {
            if (newest is { } first)
            {
                return new Parcel([first], false, () => newest = null, IsPreview: true);
            }

            while (
                (
                    segments.Find(segment => !segment.IsBacklog && segment.Sent < segment.Lines)
                    ?? segments.Find(segment => segment.IsBacklog)
                )
                    is { } segment
            )
            {
                var lines = segment.Read();
                if (lines.Count > segment.Sent)
                {
                    return new Parcel(lines[segment.Sent..], segment.IsBacklog, () => Delivered(segment, lines.Count));
                }

                Delete(segment);
            }

            return null;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            Seal();
        }

        claim.Dispose();
    }

    private static long TimeOf(string reading) =>
        long.TryParse(reading.Split("\"ts\":")[^1].Split(',', '}')[0], out var time) ? time : 0;

    private static FileStream Claim(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new IOException($"Another agent is using {Path.GetDirectoryName(path)}. Give each its own --spool.");
        }
    }

    private void Write(List<string> readings)
    {
        var bytes = Encoding.UTF8.GetBytes(string.Concat(readings.Select(reading => reading + "\n")));
        while (true)
        {
            try
            {
                if (writing is null)
                {
                    writing = new FileStream(
                        Path.Combine(folder, Invariant($"{nextNumber++:D12}.spool")),
                        FileMode.CreateNew,
                        FileAccess.Write,
                        FileShare.Read,
                        bufferSize: 0
                    );
                    segments.Add(new Segment(writing.Name));
                }

                writing.Write(bytes);
                writing.Flush(flushToDisk: true);
                (segments[^1].Lines, segments[^1].Bytes) = (segments[^1].Lines + readings.Count, writing.Length);
                LastStamp = Math.Max(LastStamp, TimeOf(readings[^1]));
                if (segments[^1].Lines >= SegmentLines)
                {
                    Seal();
                }

                return;
            }
            catch (IOException error)
            {
                // A full disk costs the oldest readings, and the newest only when there are no others.
                Seal();
                if (segments.Count == 0)
                {
                    log.SayOften(
                        "disk",
                        $"Cannot write to the spool, so {readings.Count} new readings are dropped: {error.Message}"
                    );
                    return;
                }

                DropOldest($"Cannot write to the spool ({error.Message})");
            }
        }
    }

    private void Delivered(Segment segment, int lines)
    {
        lock (gate)
        {
            segment.Sent = lines;
            if (
                segments.Contains(segment)
                && (segment.IsBacklog || (segment.Sent >= segment.Lines && writing?.Name != segment.Path))
            )
            {
                Delete(segment);
            }
        }
    }

    private void Seal()
    {
        if (writing is null)
        {
            return;
        }

        writing.Dispose();
        writing = null;
        if (segments[^1].Sent >= segments[^1].Lines)
        {
            Delete(segments[^1]);
        }
    }

    private void DropOldest(string cause)
    {
        if (
            segments[0]
                .Read()
                .Skip(segments[0].Sent)
                .Select(reading => Timestamps.Format(DateTime.UnixEpoch.AddMilliseconds(TimeOf(reading))))
                .ToList()
            is [var first, ..] times
        )
        {
            log.Say($"{cause}, so the oldest {times.Count} readings are dropped: {first} to {times[^1]}.");
        }

        Delete(segments[0]);
    }

    private void Delete(Segment segment)
    {
        Remember(LastStamp);
        File.Delete(segment.Path);
        segments.Remove(segment);
    }

    /// <summary>Written over the old text, so that it needs no new space on a full disk.</summary>
    private void Remember(long stamp)
    {
        (LastStamp, claim.Position) = (stamp, 0);
        claim.Write(Encoding.UTF8.GetBytes(Invariant($"{Owner}\n{stamp}\n")));
    }

    private sealed class Segment(string path)
    {
        public string Path => path;

        /// <summary>Written in this run.</summary>
        public int Lines { get; set; }

        public int Sent { get; set; }

        public long Bytes { get; set; }

        public bool IsBacklog { get; set; }

        /// <summary>Without a line that a crash left half written, which was never sent or counted.</summary>
        public List<string> Read()
        {
            if (!File.Exists(path))
            {
                return [];
            }

            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
            );
            return
            [
                .. reader
                    .ReadToEnd()
                    .Split('\n')
                    .Where(line =>
                        line.StartsWith("{\"kr\":", StringComparison.Ordinal)
                        && line.EndsWith('}')
                        && !line.Contains('\0', StringComparison.Ordinal)
                    ),
            ];
        }
    }
}
