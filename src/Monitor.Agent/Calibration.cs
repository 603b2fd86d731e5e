using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Agent;

/// <summary>
/// From a source's own scale to K_R, by straight lines between points. The scale may run either way.
/// </summary>
internal sealed class Calibration
{
    private const int KrDecimals = 9;

    /// <summary>In order of value.</summary>
    private readonly Point[] points;

    private Calibration(IEnumerable<Point> given)
    {
        points = [.. given.OrderBy(point => point.Value)];
        Validate(points);
    }

    /// <summary>How many values lay outside the points, and were taken as the nearest end.</summary>
    public long OutsideCount { get; private set; }

    public static Calibration Between(double rested, double critical) =>
        new([new Point(rested, Kr: 0), new Point(critical, Kr: 1)]);

    public static Calibration Parse(string table)
    {
        var entries = table.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries);
        return new Calibration(entries.Select(ParsePoint));
    }

    public double ToKr(double value)
    {
        if (value < points[0].Value || value > points[^1].Value)
        {
            OutsideCount++;
        }

        var next = Array.FindIndex(points, point => point.Value >= value);
        if (next == 0)
        {
            return points[0].Kr;
        }

        if (next < 0)
        {
            return points[^1].Kr;
        }

        var from = points[next - 1];
        var to = points[next];
        var share = (value - from.Value) / (to.Value - from.Value);
        return Math.Round(double.Lerp(from.Kr, to.Kr, share), KrDecimals);
    }

    private static Point ParsePoint(string text)
    {
        if (
            text.Split('=', ':') is [var valueText, var krText]
            && ReadingPayload.TryParseNumber(valueText, out var value)
            && ReadingPayload.TryParseNumber(krText, out var kr)
        )
        {
            return new Point(value, kr);
        }

        throw new InvalidInputException(
            "--table",
            $"'{Excerpt.Of(text)}' is not a point. Write them like 80=0,50=0.35,20=1, with decimal points."
        );
    }

    private static void Validate(Point[] points)
    {
        var steps = points
            .Zip(points.Skip(1), (from, to) => (Run: to.Value - from.Value, Rise: to.Kr - from.Kr))
            .ToList();
        var valuesDiffer = steps.TrueForAll(step => step.Run > 0 && double.IsFinite(step.Run));
        if (points.Length < 2 || !valuesDiffer)
        {
            throw new InvalidInputException(
                "",
                "A calibration needs at least two points, each with a different value."
            );
        }

        var isInRange = points.All(point => point.Kr is >= 0 and <= 1);
        var rises = steps.Exists(step => step.Rise > 0);
        var falls = steps.Exists(step => step.Rise < 0);
        var runsOneWay = rises != falls;
        if (!isInRange || !runsOneWay)
        {
            throw new InvalidInputException(
                "--table",
                "K_R must lie from 0 to 1, and either only rise or only fall with the value."
            );
        }
    }

    private readonly record struct Point(double Value, double Kr);
}
