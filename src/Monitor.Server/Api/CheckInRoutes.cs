using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.CheckIns;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal static class CheckInRoutes
{
    public static void MapCheckIns(this WebApplication app, RouteGroupBuilder api)
    {
        var site = api.MapGroup("").RequireToken(Role.Supervisor).WithTags("Check-ins");
        site.MapGet("/check-ins", async (CheckInService service, HttpContext http, [AsParameters] PageQuery page) =>
                Cursor.Slice(await service.ListAsync(http.User.AsActor()), page.ToRequest())
            )
            .WithSummary("Operators who have a check-in link, those who are due first.");
        site.MapPost("/operators/{id}/check-in/ask", (string id, CheckInService service, HttpContext http) =>
                service.AskAsync(http.User.AsActor(), id)
            )
            .WithSummary("Ask for a check-in, on their own page.");

        var admin = site.MapGroup("").RequireToken(Role.Admin);
        admin
            .MapPost("/operators/{id}/check-in/link", (string id, CheckInService service, HttpContext http) =>
                service.IssueLinkAsync(http.User.AsActor(), id)
            )
            .WithSummary("Give an operator a new link. The old one stops working.");
        admin
            .MapDelete("/operators/{id}/check-in/link", (string id, CheckInService service, HttpContext http) =>
                service.RevokeLinkAsync(http.User.AsActor(), id)
            )
            .WithSummary("Revoke an operator's link.");
        admin
            .MapDelete("/operators/{id}/check-in/baseline", (string id, CheckInService service, HttpContext http) =>
                service.ResetBaselineAsync(http.User.AsActor(), id)
            )
            .WithSummary("Start an operator's baseline afresh.");
        site.MapGet("/check-ins/mapping", (CheckInService service) => service.Mapping)
            .WithSummary("The mapping from a check-in to K_R.");
        admin
            .MapPut("/check-ins/mapping", async (CheckInService service, HttpContext http) =>
            {
                await service.SaveMappingAsync(
                    http.User.AsActor(),
                    await RequestBodies.ReadAsync<CheckInMapping>(http.Request)
                );
                return service.Mapping;
            })
            .Takes<CheckInMapping>()
            .WithSummary("Change the mapping. A key that is left out has its default value.");

        // The operator's page. It signs in with its link, which opens nothing else.
        var own = app.MapGroup("/check-in/state").AllowAnonymous().ExcludeFromDescription();
        own.MapGet("", (OperatorCheckInService checkIns, HttpRequest request) =>
            checkIns.StateAsync(TokenHandler.BearerOf(request))
        );
        own.MapPost("", async (OperatorCheckInService checkIns, HttpRequest request) =>
        {
            await checkIns.SubmitAsync(TokenHandler.BearerOf(request), () =>
                RequestBodies.ReadAsync<CheckInBody>(request)
            );
            return await checkIns.StateAsync(TokenHandler.BearerOf(request));
        });
    }
}
