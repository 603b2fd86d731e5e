using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Core.Features.Agents;

internal sealed class AgentService(
    CredentialStore credentials,
    AgentPresence presence,
    RejectionLog rejections,
    TimeProvider clock
)
{
    public async Task<IReadOnlyList<AgentView>> ListAsync(Actor actor)
    {
        actor.Require(Role.Admin);
        var (connections, lately) = (presence.CountConnections(), clock.Now().AddMinutes(-5));
        return (await credentials.AgentsAsync()).ConvertAll(agent =>
        {
            var seen = presence.Of(agent.Name);
            return new AgentView(
                agent.Name,
                agent.Operators,
                agent.CreatedAt,
                seen.LastSeenAt ?? agent.LastSeenAt,
                connections.GetValueOrDefault(agent.Name),
                seen.Skew?.Value.TotalSeconds,
                seen.SharedClientId?.At > lately ? seen.SharedClientId?.Id : null,
                agent.ReadsState
            );
        });
    }

    /// <summary>Gives the password, which is not kept.</summary>
    public Task<string> CreateAsync(Actor actor, string name, string operators)
    {
        actor.Require(Role.Admin);
        return credentials.CreateAgentAsync(name, OperatorPattern.Parse(operators), actor);
    }

    /// <summary>Gives a new password, and drops the connections that used the old one.</summary>
    public async Task<string> RotateAsync(Actor actor, string name)
    {
        actor.Require(Role.Admin);
        var password = await credentials.RotateAgentAsync(name, actor);
        await presence.DropRevokedAsync();
        return password;
    }

    public async Task RevokeAsync(Actor actor, string name)
    {
        actor.Require(Role.Admin);
        await credentials.RevokeAgentAsync(name, actor);
        await presence.DropRevokedAsync();
    }

    /// <summary>Newest first.</summary>
    public Task<Page<RejectionView>> RejectionsAsync(Actor actor, PageRequest page)
    {
        actor.RequireWholeSite(Role.Supervisor);
        return rejections.ListAsync(page);
    }
}
