namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>The values that are tried. Each list is in rising order, and has today's value.</summary>
internal sealed class TuningGrid(Tuning today)
{
    /// <summary>Without a bound, the fewest calls would come from never warning at all.</summary>
    public const double LongestWarningDelay = 300;

    public Tuning Today => today;

    public double[] WarningDelays { get; } =
        With(today.WarningDelay, [0, 10, 20, 30, 45, 60, 90, 120, 180, 240, LongestWarningDelay]);

    public double[] CriticalDelays { get; } = With(today.CriticalDelay, [0, 5, 10, 20, 30, 45, 60]);

    public double[] ClearDelays { get; } = With(today.ClearDelay, [10, 30, 60, 90, 120, 180, 240, 300, 450, 600, 900]);

    public double[] Deadbands { get; } = With(today.Deadband, [0, 0.01, 0.02, 0.03, 0.05, 0.1]);

    private static double[] With(double present, double[] usual) => [.. usual.Append(present).Distinct().Order()];
}
