using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Agent;

/// <summary>From a source's own scale to K_R, by straight lines between points. The scale may run either way.</summary>
internal sealed class Calibration
{
    private readonly (double Value, double Kr)[] points;

    public Calibration(IEnumerable<(double Value, double Kr)> given)
    {
        points = [.. given.OrderBy(point => point.Value)];
        var steps = points
            .Zip(points.Skip(1), (from, to) => (Run: to.Value - from.Value, Rise: to.Kr - from.Kr))
            .ToList();
        if (steps.Count == 0 || !steps.TrueForAll(step => step.Run > 0 && double.IsFinite(step.Run)))
        {
            throw new InvalidInputException(
                "",
                "A calibration needs at least two points, each with a different value."
            );
        }

        if (
            !points.All(point => point.Kr is >= 0 and <= 1)
            || steps.Exists(step => step.Rise > 0) == steps.Exists(step => step.Rise < 0)
        )
        {
            throw new InvalidInputException(
                "--table",
                "K_R must lie from 0 to 1, and either only rise or only fall with the value."
            );
        }
    }

    /// <summary>How many values lay outside the points, and were taken as the nearest end.</summary>
    public long Outside { get; private set; }

    public static Calibration Parse(string table) =>
        new(
            table
                .Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(point =>
                    point.Split('=', ':') is [var value, var kr]
                    && ReadingPayload.TryParseNumber(value, out var x)
                    && ReadingPayload.TryParseNumber(kr, out var y)
                        ? (x, y)
                        : throw new InvalidInputException(
                            "--table",
                            $"'{Excerpt.Of(point)}' is not a point. Write them like 80=0,50=0.35,20=1, with decimal points."
                        )
                )
        );

    public double ToKr(double value)
    {
        if (value < points[0].Value || value > points[^1].Value)
        {
            Outside++;
        }

        var next = Array.FindIndex(points, point => point.Value >= value);
        if (next <= 0)
        {
            return points[next == 0 ? 0 : ^1].Kr;
        }

        var (from, to) = (points[next - 1], points[next]);
        return Math.Round(double.Lerp(from.Kr, to.Kr, (value - from.Value) / (to.Value - from.Value)), 9);
    }
}
