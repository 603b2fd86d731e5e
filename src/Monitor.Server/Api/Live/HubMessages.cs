using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Server.Api.Live;

/// <summary>The first message that a hub client gets. Every later one is a change to it.</summary>
internal sealed record Snapshot(
    IReadOnlyList<OperatorView> Operators,
    IReadOnlyList<AlarmView> Alarms,
    SystemState System
);

/// <param name="Fault">Why readings cannot be received or stored, or null when they can.</param>
internal sealed record SystemState(string? Fault);

/// <summary>What waits in the queue of a <see cref="HubSubscriber"/>.</summary>
internal abstract record HubUpdate
{
    public sealed record AlarmsChanged(IReadOnlyList<AlarmView> Alarms) : HubUpdate;

    /// <summary>Only holds a place in the queue. The operators are read from the board when its turn comes.</summary>
    public sealed record OperatorsChanged : HubUpdate
    {
        public static readonly OperatorsChanged Instance = new();
    }

    public sealed record SystemChanged(SystemState State) : HubUpdate;

    public sealed record Heartbeat(DateTime LastCommit) : HubUpdate;
}
