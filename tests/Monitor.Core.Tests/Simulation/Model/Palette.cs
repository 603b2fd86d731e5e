namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>The values that a day uses. None lies in a deadband of the default limits, under either model.</summary>
internal static class Palette
{
    /// <summary>Many options and ample time: neither Pt nor Pd misses a limit for the worst rating.</summary>
    public const string LaxModel = """
        {"format":1,"id":"lax","name":"Lax","flow":["decide"],
         "operations":[{"id":"decide","name":"Decide","tMin":2,"tMean":5,"tAllowed":60,"tMax":10,"options":8}]}
        """;

    public const int SleepiestRating = 9;

    public static readonly double[] Good = [0.10, 0.20];
    public static readonly double[] Bad = [0.40, 0.50, 0.60, 0.90];

    public static readonly IReadOnlyDictionary<int, double> KrOfRating = new Dictionary<int, double>
    {
        [1] = 0.05,
        [3] = 0.12,
        [7] = 0.38,
        [9] = 0.62,
    };

    public static Level LevelOf(double kr, bool isLax) =>
        (kr, isLax) switch
        {
            (>= 0.60, _) or (> 0.4462, false) => Level.Critical,
            (>= 0.45, _) or (> 0.3512, false) => Level.Warning,
            _ => Level.Good,
        };
}
