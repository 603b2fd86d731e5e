namespace OperatorMonitor.Core.Features.Agents;

/// <param name="ClockSkewSeconds">
/// How far its newest readings' times were ahead of their arrival; negative if behind.
/// </param>
/// <param name="SharedClientId">A client id with which two of its workstations have lately evicted each other.</param>
internal sealed record AgentView(
    string Name,
    string Operators,
    DateTime CreatedAt,
    DateTime? LastSeenAt,
    int Connections,
    double? ClockSkewSeconds,
    string? SharedClientId,
    bool ReadsState,
    string? Desks
);
