namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>Who and what every simulated day begins with. Everyone starts off duty.</summary>
internal static class Cast
{
    public const string North = "north";
    public const string South = "south";

    public const string Unfiltered = "everything";
    public const string Filtered = "filtered";
    public const string Escalating = "escalating";

    public static readonly string[] Operators = ["anna", "ben", "cara", "dev"];

    /// <summary>Each has a policy of the same name.</summary>
    public static readonly string[] Crews = [North, South];

    public static readonly string[] Channels = [Unfiltered, Filtered, Escalating];

    public static string FirstCrewOf(string who) => who is "anna" or "ben" ? North : South;
}
