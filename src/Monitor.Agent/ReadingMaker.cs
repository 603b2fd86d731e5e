using System.Text;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Agent;

/// <summary>Turns a source's lines into stamped readings: calibrated, smoothed, and each later than the last.</summary>
/// <param name="lastStamp">Unix milliseconds of the last reading of an earlier run.</param>
internal sealed class ReadingMaker(AgentOptions options, long lastStamp, Log log, TimeProvider clock)
{
    /// <summary>A burst takes a millisecond a reading, and the server refuses a time more than 60 s ahead.</summary>
    private const long MostAheadMs = 45_000;
    private readonly Queue<double> recent = [];
    private long lines;

    public long Skipped { get; private set; }

    /// <summary>How long a source that outruns the clock must be kept waiting.</summary>
    public TimeSpan Pause =>
        TimeSpan.FromMilliseconds(
            Math.Clamp(lastStamp - clock.GetUtcNow().ToUnixTimeMilliseconds() - MostAheadMs, 0, 1000)
        );

    /// <summary>Each reading as the JSON that is spooled and sent.</summary>
    public List<string> Read(string line)
    {
        lines++;
        if (string.IsNullOrWhiteSpace(line))
        {
            return [];
        }

        var outside = options.Calibration?.Outside;
        var payload = ReadingPayload.Parse(
            Encoding.UTF8.GetBytes(line),
            clock.GetUtcNow().UtcDateTime,
            options.Calibration is { } calibration ? calibration.ToKr : null
        );
        foreach (var fault in payload.Faults)
        {
            log.SayOften("skipped", $"Line {lines} is skipped ({++Skipped} so far): {fault}");
        }

        if (options.Calibration?.Outside > outside)
        {
            log.SayOften(
                "outside",
                $"Line {lines} is outside the calibrated range, and is taken as its nearest end ({options.Calibration.Outside} so far).",
                most: 1
            );
        }

        return payload.Samples.ConvertAll(sample =>
            Invariant(
                $$"""{"kr":{{Smooth(sample.Kr)}},"ts":{{(sample.Ts is { } own ? new DateTimeOffset(own).ToUnixTimeMilliseconds() : Stamp())}}{{((sample.ValidSeconds ?? options.ValidSeconds) is { } valid ? $",\"validFor\":{valid}" : "")}}}"""
            )
        );
    }

    private double Smooth(double kr)
    {
        recent.Enqueue(kr);
        if (recent.Count > options.Smoothing)
        {
            recent.Dequeue();
        }

        return options.Smoothing == 1 ? kr : Math.Round(recent.Average(), 9);
    }

    private long Stamp()
    {
        // After a wrong clock is set right, going on from its times would have every reading refused.
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        if (lastStamp - now <= 60_000)
        {
            return lastStamp = Math.Max(now, lastStamp + 1);
        }

        log.Say(
            $"This workstation's clock has been set back by {(lastStamp - now) / 1000} s. Readings follow it from here."
        );
        return lastStamp = now;
    }
}
