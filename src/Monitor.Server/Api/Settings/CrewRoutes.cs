using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api.Settings;

internal static class CrewRoutes
{
    public static void MapCrews(this RouteGroupBuilder api)
    {
        var crews = api.MapGroup("/crews").WithTags("Crews");
        crews.MapGet("", List).WithSummary("All crews.");
        crews
            .MapPut("/{name}", SaveAsync)
            .RequireToken(Role.Admin)
            .Takes<Crew>(optional: true)
            .WithSummary("Create a crew, or set its model and policy.");
        crews.MapDelete("/{name}", DeleteAsync).RequireToken(Role.Admin).WithSummary("Delete an empty crew.");
    }

    private static Page<Crew> List(CatalogService service, [AsParameters] PageQuery page) =>
        Cursor.Slice(service.Crews, page.ToRequest());

    private static async Task<Crew> SaveAsync(
        string name,
        CatalogService service,
        LiveBoard board,
        Caller caller,
        JsonBody<Crew> body
    )
    {
        await service.SaveCrewAsync(caller.Actor, body.Value with { Name = name });
        return board.Catalog.RequireCrew(name).Value;
    }

    private static Task DeleteAsync(string name, CatalogService service, Caller caller) =>
        service.DeleteCrewAsync(caller.Actor, name);
}
