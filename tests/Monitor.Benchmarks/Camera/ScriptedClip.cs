using System.Text.Json.Nodes;
using OperatorMonitor.Server.Tests.Browser;

namespace OperatorMonitor.Benchmarks.Camera;

/// <summary>A stretch of a clip in which one frame is held.</summary>
internal sealed record Hold(double FromSeconds, double Seconds, bool IsClosure);

/// <summary>A short clip, played over and over with its own blinks, and with closures made by holding a closed frame.</summary>
internal sealed class ScriptedClip
{
    private const int ClipFramesPerSecond = 25;
    private const double LeadInSeconds = 15;
    private const double BetweenSeconds = 3;
    private const double GlanceSeconds = 2;
    private static readonly double[] ClosureSeconds = [0.6, 1, 2, 4];

    private readonly List<byte[]> pictures;

    /// <param name="labels">The numbers of the frames that are "closed", and of those "lookingDown".</param>
    private ScriptedClip(List<byte[]> pictures, JsonNode labels)
    {
        this.pictures = pictures;
        Play(LeadInSeconds);
        var closed = FramesOf(labels, "closed");
        foreach (var (index, seconds) in ClosureSeconds.Index().Where(_ => closed.Count > 0))
        {
            AddHold(closed[index % closed.Count], seconds, isClosure: true);
        }

        foreach (var frame in FramesOf(labels, "lookingDown"))
        {
            AddHold(frame, GlanceSeconds, isClosure: false);
        }
    }

    public List<byte[]> Frames { get; } = [];

    public List<Hold> Holds { get; } = [];

    public double Seconds => (double)Frames.Count / FakeCamera.FramesPerSecond;

    /// <summary>It needs ffmpeg.</summary>
    public static async Task<ScriptedClip> ReadAsync(string file, JsonNode labels)
    {
        var folder = Directory.CreateTempSubdirectory("opmon-clip-");
        try
        {
            string[] arguments =
            [
                "-i",
                file,
                "-vf",
                "scale=640:480",
                "-q:v",
                "3",
                Path.Combine(folder.FullName, "%05d.jpg"),
            ];
            (await Child.RunAsync("ffmpeg", arguments)).WithStatus(0);
            var inOrder = Directory.GetFiles(folder.FullName).Order(StringComparer.Ordinal);
            return new ScriptedClip([.. inOrder.Select(File.ReadAllBytes)], labels);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static List<int> FramesOf(JsonNode labels, string kind) =>
        [.. labels[kind]?.AsArray().Select(frame => (int)frame!) ?? []];

    private void AddHold(int frame, double seconds, bool isClosure)
    {
        Holds.Add(new Hold(Seconds, seconds, isClosure));
        Frames.AddRange(FakeCamera.Hold(pictures[frame], seconds));
        Play(BetweenSeconds);
    }

    private void Play(double seconds)
    {
        for (var frame = 0; frame < seconds * FakeCamera.FramesPerSecond; frame++)
        {
            Frames.Add(pictures[frame * ClipFramesPerSecond / FakeCamera.FramesPerSecond % pictures.Count]);
        }
    }
}
