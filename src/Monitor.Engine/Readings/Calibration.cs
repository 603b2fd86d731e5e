using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Readings;

/// <summary>
/// From a source's own scale to K_R, by straight lines between points. The scale may run either way.
/// </summary>
internal sealed partial class Calibration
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

    /// <summary>Null if neither end is given.</summary>
    public static Calibration? BetweenIfGiven(double? rested, double? critical)
    {
        if (rested is null && critical is null)
        {
            return null;
        }

        if (rested is null || critical is null || rested == critical)
        {
            throw new InvalidInputException(
                rested is null ? "rested" : "critical",
                "A scale needs two different values: that of someone rested, and that of someone critically degraded."
            );
        }

        return Between(rested.Value, critical.Value);
    }

    public static Calibration Parse(string table)
    {
        var entries = table.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries);
        return new Calibration(entries.Select(ParsePoint));
    }

    /// <summary>Why a number such as 1,234 cannot be taken, if on this scale it may as well be a thousand. Otherwise null.</summary>
    public string? ExplainIfAmbiguous(string text)
    {
        const int Thousand = 1000;
        const int TimesBeyondScale = 10;
        text = text.Trim();
        if (!MayHaveThousandsMark().IsMatch(text) || !ReadingPayload.TryParseNumber(text, out var small))
        {
            return null;
        }

        var greatest = Math.Max(Math.Abs(points[0].Value), Math.Abs(points[^1].Value));
        var largeFits = Math.Abs(small) * Thousand < greatest * TimesBeyondScale;
        var smallFits = small >= points[0].Value && small <= points[^1].Value;
        var isUsualDecimal = smallFits && text.Contains('.', StringComparison.Ordinal);
        return largeFits && !isUsualDecimal
            ? Invariant(
                $"'{text}' could be {small} or {Math.Round(small * Thousand)}. Write it without a mark between thousands."
            )
            : null;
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

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}[,.][0-9]{3}\z")]
    private static partial Regex MayHaveThousandsMark();

    private readonly record struct Point(double Value, double Kr);
}
