namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Who and what every simulated day begins with. Everyone starts off duty.</summary>
internal static class Cast
{
    public const string North = "north";
    public const string South = "south";

    public const string Unfiltered = "everything";
    public const string Filtered = "filtered";
    public const string Escalating = "escalating";

    public const string SpareDesk = "spare";
    public const string StaffedDesk = "staffed";

    public static readonly string[] Operators = ["anna", "ben", "cara", "dev"];

    /// <summary>Both are of the crew north. The first has a policy of the same name, and the second must be staffed.</summary>
    public static readonly string[] Desks = [SpareDesk, StaffedDesk];

    /// <summary>The people, and then the stand-ins of the desks.</summary>
    public static readonly string[] Watched = [.. Operators, .. Desks.Select(StandInOf)];

    /// <summary>Each has a policy of the same name.</summary>
    public static readonly string[] Crews = [North, South];

    public static readonly string[] Policies = [.. Crews, SpareDesk];

    public static readonly string[] Channels = [Unfiltered, Filtered, Escalating];

    public static string FirstCrewOf(string who) => who is "cara" or "dev" ? South : North;

    /// <summary>Whether the lax model applies. It is the spare desk's and the crew south's, and a desk's comes first.</summary>
    public static bool IsLax(string crew, string? desk) => desk is null ? crew == South : desk == SpareDesk;

    public static string PolicyOf(string crew, string? desk) => desk == SpareDesk ? SpareDesk : crew;

    public static string StandInOf(string desk) => $"desk:{desk}";
}
