namespace OperatorMonitor.Engine.Alarms;

/// <summary>A K_R that is current from its arrival until just before <paramref name="ExpiresAt"/>.</summary>
internal readonly record struct Reading(
    DateTime Ts,
    double Kr,
    DateTime ExpiresAt,
    ReadingSource Source = ReadingSource.Agent
)
{
    /// <summary>Clocks that agree differ by less than this.</summary>
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromSeconds(1);

    /// <summary>When the server took it in.</summary>
    public DateTime ArrivedAt { get; init; } = Ts;

    /// <summary>If not, it was measured on arrival, and <see cref="Ts"/> is only its place among the others.</summary>
    public bool HasOwnTime { get; init; } = true;

    /// <summary>The tolerance is for a device's clock, which has no part in a place that the server gave.</summary>
    public bool IsStampedAhead => HasOwnTime ? Ts - ArrivedAt >= ClockTolerance : Ts > ArrivedAt;
}
