using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Accounts;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Core.Features.Agents;

internal sealed class AgentService(
    CredentialStore credentials,
    AgentPresence presence,
    RejectionLog rejections,
    TimeProvider clock
)
{
    private static readonly TimeSpan SharedClientIdShownFor = TimeSpan.FromMinutes(5);

    public async Task<IReadOnlyList<AgentView>> ListAsync(Actor actor)
    {
        actor.Require(Role.Admin);
        var connections = presence.CountConnections();
        var now = clock.Now();
        var agents = await credentials.AgentsAsync();
        return agents.ConvertAll(agent => ViewOf(agent, connections.GetValueOrDefault(agent.Name), now));
    }

    /// <summary>Gives the password, which is not kept.</summary>
    public Task<string> CreateAsync(Actor actor, string name, string? operators, string? desks = null)
    {
        actor.Require(Role.Admin);
        return credentials.CreateAgentAsync(
            name,
            OperatorPattern.ParseOrNone(operators),
            actor,
            desks: OperatorPattern.ParseOrNone(desks)
        );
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

    private AgentView ViewOf(AgentRow agent, int connections, DateTime now)
    {
        var activity = presence.ActivityOf(agent.Name);
        return new AgentView(
            agent.Name,
            agent.Operators,
            agent.CreatedAt,
            activity.LastSeenAt ?? agent.LastSeenAt,
            connections,
            activity.Skew?.Value.TotalSeconds,
            RecentlySharedClientId(activity, now),
            agent.ReadsState,
            agent.Desks
        );
    }

    private static string? RecentlySharedClientId(AgentActivity activity, DateTime now)
    {
        if (activity.SharedClientId is not { } shared)
        {
            return null;
        }

        return shared.At > now - SharedClientIdShownFor ? shared.Id : null;
    }
}
