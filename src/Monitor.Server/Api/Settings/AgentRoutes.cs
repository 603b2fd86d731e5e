using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api.Settings;

internal sealed record NewAgent(string? Name, string? Operators, string? Desks = null);

internal sealed record AgentPassword(string Password);

internal static class AgentRoutes
{
    public static void MapAgents(this RouteGroupBuilder api)
    {
        api.MapGet("/rejections", ListRejectionsAsync)
            .RequireToken(Role.Supervisor)
            .WithTags("Agents")
            .WithSummary("Rejected messages with their causes, newest first.");

        var agents = api.MapGroup("/agents").RequireToken(Role.Admin).WithTags("Agents");
        agents
            .MapGet("", ListAsync)
            .WithSummary("All agents, with when they were last seen and how their clocks stand.");
        agents
            .MapPost("", CreateAsync)
            .Takes<NewAgent>()
            .WithSummary("Create an agent. Its password is not shown again.");
        agents
            .MapPost("/{name}/rotate", RotateAsync)
            .WithSummary("Give an agent a new password, and drop its connections.");
        agents.MapDelete("/{name}", RevokeAsync).WithSummary("Revoke an agent, and drop its connections.");
    }

    private static Task<Page<RejectionView>> ListRejectionsAsync(
        AgentService service,
        Caller caller,
        [AsParameters] PageQuery page
    ) => service.RejectionsAsync(caller.Actor, page.ToRequest());

    private static async Task<Page<AgentView>> ListAsync(
        AgentService service,
        Caller caller,
        [AsParameters] PageQuery page
    )
    {
        var agents = await service.ListAsync(caller.Actor);
        return Cursor.Slice(agents, page.ToRequest());
    }

    private static async Task<AgentPassword> CreateAsync(AgentService service, Caller caller, JsonBody<NewAgent> body)
    {
        var (name, operators, desks) = body.Value;
        var password = await service.CreateAsync(caller.Actor, name ?? "", operators, desks);
        return new AgentPassword(password);
    }

    private static async Task<AgentPassword> RotateAsync(string name, AgentService service, Caller caller)
    {
        var password = await service.RotateAsync(caller.Actor, name);
        return new AgentPassword(password);
    }

    private static Task RevokeAsync(string name, AgentService service, Caller caller) =>
        service.RevokeAsync(caller.Actor, name);
}
