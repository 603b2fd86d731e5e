namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>The latest reading of one source.</summary>
/// <param name="AsOf">Its own time, or its arrival if it was stamped ahead of that.</param>
internal sealed record ExpectedReading(string Source, double Kr, TimeSpan AsOf, TimeSpan ExpiresAt)
{
    public const string Agent = "agent";
    public const string Camera = "camera";
    public const string CheckIn = "check-in";

    /// <summary>Its own time, if that was ahead of its arrival.</summary>
    public TimeSpan? StampAhead { get; init; }

    /// <summary>Under the model that applies now.</summary>
    public Level Level { get; init; }
}
