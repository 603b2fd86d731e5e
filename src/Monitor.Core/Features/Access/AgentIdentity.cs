namespace OperatorMonitor.Core.Features.Access;

/// <param name="Credential">The hash, in hex, of the password that it signed in with.</param>
internal sealed record AgentIdentity(
    string Name,
    OperatorPattern Operators,
    string Credential = "",
    bool ReadsState = false
)
{
    public OperatorPattern Desks { get; init; } = OperatorPattern.None;
}
