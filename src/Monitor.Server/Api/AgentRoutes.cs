using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record NewAgent(string? Name, string? Operators);

internal sealed record AgentPassword(string Password);

internal static class AgentRoutes
{
    public static void MapAgents(this RouteGroupBuilder api)
    {
        api.MapGet("/rejections", (AgentService service, HttpContext http, [AsParameters] PageQuery page) =>
                service.RejectionsAsync(http.User.AsActor(), page.ToRequest())
            )
            .RequireToken(Role.Supervisor)
            .WithTags("Agents")
            .WithSummary("Rejected messages with their causes, newest first.");

        var agents = api.MapGroup("/agents").RequireToken(Role.Admin).WithTags("Agents");
        agents
            .MapGet("", async (AgentService service, HttpContext http, [AsParameters] PageQuery page) =>
                Cursor.Slice(await service.ListAsync(http.User.AsActor()), page.ToRequest())
            )
            .WithSummary("All agents, with when they were last seen and how their clocks stand.");
        agents
            .MapPost("", async (AgentService service, HttpContext http) =>
            {
                var (name, operators) = await RequestBodies.ReadAsync<NewAgent>(http.Request);
                return new AgentPassword(await service.CreateAsync(http.User.AsActor(), name ?? "", operators ?? ""));
            })
            .Takes<NewAgent>()
            .WithSummary("Create an agent. Its password is not shown again.");
        agents
            .MapPost("/{name}/rotate", async (string name, AgentService service, HttpContext http) =>
                new AgentPassword(await service.RotateAsync(http.User.AsActor(), name))
            )
            .WithSummary("Give an agent a new password, and drop its connections.");
        agents
            .MapDelete("/{name}", (string name, AgentService service, HttpContext http) =>
                service.RevokeAsync(http.User.AsActor(), name)
            )
            .WithSummary("Revoke an agent, and drop its connections.");
    }
}
