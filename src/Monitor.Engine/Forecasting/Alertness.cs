namespace OperatorMonitor.Engine.Forecasting;

/// <summary>The three processes of the model of Åkerstedt and Folkard at one moment, and the sleepiness they give.</summary>
/// <param name="S">The reserve that sleep fills and waking drains.</param>
/// <param name="C">The body clock's rhythm of 24 hours.</param>
/// <param name="U">Its rhythm of 12 hours.</param>
public readonly record struct Alertness(double S, double C, double U)
{
    /// <summary>How far the band reaches to either side, in points of the scale.</summary>
    public const double Band = 2.1;

    /// <summary>The expected rating on the Karolinska Sleepiness Scale, from 1 (very alert) to 9.</summary>
    public double Kss => OnScale(9.68 - (0.46 * Sum));

    public double KssLow => OnScale(Kss - Band);

    public double KssHigh => OnScale(Kss + Band);

    internal double Sum => S + C + U;

    private static double OnScale(double kss) => Math.Clamp(kss, 1, 9);
}
