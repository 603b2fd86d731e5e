namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Times and lengths as a timeline gives them.</summary>
internal static class Say
{
    public static string Time(DateTime wall) => Invariant($"{wall:ddd HH:mm:ss}");

    public static string Length(int seconds) =>
        seconds switch
        {
            >= 3600 when seconds % 3600 == 0 => Invariant($"{seconds / 3600} h"),
            >= 120 when seconds % 60 == 0 => Invariant($"{seconds / 60} min"),
            _ => Invariant($"{seconds} s"),
        };

    public static string Kr(double? kr) => kr is null ? "nothing" : Invariant($"{kr:0.00}");
}
