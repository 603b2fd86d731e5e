namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>The values that a day uses. All are well clear of the default limits and of their deadbands.</summary>
internal static class Palette
{
    public static readonly double[] Good = [0.10, 0.20];
    public static readonly double[] Bad = [0.40, 0.60, 0.90];

    public static readonly IReadOnlyDictionary<int, double> KrOfRating = new Dictionary<int, double>
    {
        [1] = 0.05,
        [3] = 0.12,
        [7] = 0.38,
        [9] = 0.62,
    };

    public static Level LevelOf(double kr) =>
        kr switch
        {
            > 0.4462 => Level.Critical,
            > 0.3512 => Level.Warning,
            _ => Level.Good,
        };
}
