using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Ingest;

internal sealed class AgentService(CredentialStore credentials, AgentPresence presence, RejectionLog rejections, TimeProvider clock) : IAgents
{
    public async Task<IReadOnlyList<AgentView>> ListAsync(Actor actor)
    {
        actor.Require(Role.Admin);
        var (connections, lately) = (presence.CountConnections(), clock.Now().AddMinutes(-5));
        return (await credentials.AgentsAsync()).ConvertAll(agent =>
        {
            var seen = presence.Of(agent.Name);
            return new AgentView(
                agent.Name, agent.Operators, agent.CreatedAt, seen.LastSeenAt ?? agent.LastSeenAt, connections.GetValueOrDefault(agent.Name), seen.Skew?.Value.TotalSeconds, seen.SharedClientId?.At > lately ? seen.SharedClientId?.Id : null, agent.ReadsState);
        });
    }

    public Task<string> CreateAsync(Actor actor, string name, string operators)
    {
        actor.Require(Role.Admin);
        return credentials.CreateAgentAsync(name, OperatorPattern.Parse(operators), actor);
    }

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

    public Task<Page<RejectionView>> RejectionsAsync(Actor actor, PageRequest page)
    {
        actor.RequireWholeSite(Role.Supervisor);
        return rejections.ListAsync(page);
    }
}
