using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.CheckIns;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

/// <summary>A route's parameter for whoever presents a check-in link. The link has not been checked yet.</summary>
internal sealed class LinkHolder(string secret)
{
    public string Secret => secret;

    public static ValueTask<LinkHolder?> BindAsync(HttpContext http) =>
        ValueTask.FromResult<LinkHolder?>(new LinkHolder(TokenHandler.BearerOf(http.Request)));
}

internal static class CheckInRoutes
{
    public static void MapCheckIns(this WebApplication app, RouteGroupBuilder api)
    {
        var site = api.MapGroup("").RequireToken(Role.Supervisor).WithTags("Check-ins");
        site.MapGet("/check-ins", ListAsync)
            .WithSummary("Operators who have a check-in link, those who are due first.");
        site.MapPost("/operators/{id}/check-in/ask", AskAsync).WithSummary("Ask for a check-in, on their own page.");
        site.MapGet("/check-ins/mapping", GetMapping).WithSummary("The mapping from a check-in to K_R.");

        var admin = site.MapGroup("").RequireToken(Role.Admin);
        admin
            .MapPost("/operators/{id}/check-in/link", IssueLinkAsync)
            .WithSummary("Give an operator a new link. The old one stops working.");
        admin.MapDelete("/operators/{id}/check-in/link", RevokeLinkAsync).WithSummary("Revoke an operator's link.");
        admin
            .MapDelete("/operators/{id}/check-in/baseline", ResetBaselineAsync)
            .WithSummary("Start an operator's baseline afresh.");
        admin
            .MapPut("/check-ins/mapping", SaveMappingAsync)
            .Takes<CheckInMapping>()
            .WithSummary("Change the mapping. A key that is left out has its default value.");

        // The operator's page. It signs in with its link, which opens nothing else.
        var own = app.MapGroup("/check-in/state").AllowAnonymous().ExcludeFromDescription();
        own.MapGet("", GetOwnStateAsync);
        own.MapPost("", SubmitAsync);
    }

    private static async Task<Page<CheckInStatus>> ListAsync(
        CheckInService service,
        Caller caller,
        [AsParameters] PageQuery page
    )
    {
        var statuses = await service.ListAsync(caller.Actor);
        return Cursor.Slice(statuses, page.ToRequest());
    }

    private static Task AskAsync(string id, CheckInService service, Caller caller) =>
        service.AskAsync(caller.Actor, id);

    private static CheckInMapping GetMapping(CheckInService service) => service.Mapping;

    private static Task<CheckInLink> IssueLinkAsync(string id, CheckInService service, Caller caller) =>
        service.IssueLinkAsync(caller.Actor, id);

    private static Task RevokeLinkAsync(string id, CheckInService service, Caller caller) =>
        service.RevokeLinkAsync(caller.Actor, id);

    private static Task ResetBaselineAsync(string id, CheckInService service, Caller caller) =>
        service.ResetBaselineAsync(caller.Actor, id);

    private static async Task<CheckInMapping> SaveMappingAsync(
        CheckInService service,
        Caller caller,
        JsonBody<CheckInMapping> body
    )
    {
        await service.SaveMappingAsync(caller.Actor, body.Value);
        return service.Mapping;
    }

    private static Task<OwnState> GetOwnStateAsync(OperatorCheckInService service, LinkHolder holder) =>
        service.StateAsync(holder.Secret);

    // Anyone can reach this route, so the service checks the link before it reads the body.
    private static async Task<OwnState> SubmitAsync(
        OperatorCheckInService service,
        LinkHolder holder,
        DeferredJsonBody<CheckInBody> body
    )
    {
        await service.SubmitAsync(holder.Secret, body.ReadAsync);
        return await service.StateAsync(holder.Secret);
    }
}
