using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Site;

internal enum CameraMode
{
    Off,

    /// <summary>It is recorded and charted, and raises nothing.</summary>
    Trial,
    Alarm,
}

/// <param name="Perclos">The share of the last minute with the eyes closed, from 0 to 1.</param>
internal sealed record CameraPoint(double Perclos, double Kr);

/// <summary>Whether cameras may run, and how the browser turns eye closure into K_R. It is stored as JSON.</summary>
/// <param name="LongClosureKr">The least K_R for a minute after one closure of <paramref name="LongClosureSeconds"/>.</param>
internal sealed record CameraSettings(
    CameraMode Mode = CameraMode.Off,
    double LongClosureSeconds = 3,
    double LongClosureKr = 0.7
)
{
    private const int MostPoints = 10;

    /// <summary>Straight lines join the points. This mapping is our own, and is not validated.</summary>
    public IReadOnlyList<CameraPoint> Curve { get; init; } =
    [new(0, 0.10), new(0.075, 0.35), new(0.15, 0.45), new(0.40, 0.80)];

    public IEnumerable<Problem> Validate()
    {
        if (!Enum.IsDefined(Mode))
        {
            yield return new Problem("mode", "Give off, trial or alarm.");
        }

        if (LongClosureSeconds is not (>= 1 and <= 30))
        {
            yield return new Problem("longClosureSeconds", "Give 1 to 30 seconds for a long closure.");
        }

        if (LongClosureKr is not (>= 0 and <= 1))
        {
            yield return new Problem("longClosureKr", "Give a K_R from 0 to 1 for a long closure.");
        }

        if (!IsRisingCurve())
        {
            yield return new Problem(
                "curve",
                $"Give 2 to {MostPoints} points, each with more closure than the last and no lower K_R, and none out of range."
            );
        }
    }

    private bool IsRisingCurve()
    {
        var areInRange = Curve.All(point => point is { Perclos: >= 0 and <= 1, Kr: >= 0 and <= 1 });
        if (Curve.Count is < 2 or > MostPoints || !areInRange)
        {
            return false;
        }

        return Curve
            .Zip(Curve.Skip(1))
            .All(pair => pair.Second.Perclos > pair.First.Perclos && pair.Second.Kr >= pair.First.Kr);
    }
}
