using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Api;

namespace OperatorMonitor.Server.Interventions;

internal sealed record DutyOrder(Duty? Duty);

internal static class InterventionRoutes
{
    public static void MapInterventions(this RouteGroupBuilder api)
    {
        api.MapGet("/interventions", (InterventionService service, Actor actor, string? @operator, long? alarm, [AsParameters] RangeQuery range, [AsParameters] PageQuery page) =>
                service.ListAsync(actor, @operator, alarm, range.ToRange(), page.ToRequest()))
            .WithTags("Interventions").WithSummary("What supervisors did, newest first.");

        var about = api.MapGroup("/operators/{id}").RequireToken(Role.Supervisor).WithTags("Interventions");
        about.MapPost("/interventions", async (string id, InterventionService service, HttpContext http) =>
                await service.RecordAsync(http.User.AsActor(), id, await ApiJson.ReadAsync<InterventionRequest>(http.Request)))
            .Takes<InterventionRequest>().WithSummary("Record an intervention. A break or a relief also changes the operator's duty.");
        about.MapGet("/relief", (string id, InterventionService service, Actor actor, [AsParameters] PageQuery page) => Cursor.Slice(service.ReliefFor(actor, id), page.ToRequest()))
            .WithSummary("Colleagues who could take this post, those with most margin first.");
        about.MapPut("/duty", async (string id, InterventionService service, HttpContext http) => await service.SetDutyAsync(
                http.User.AsActor(), id, (await ApiJson.ReadAsync<DutyOrder>(http.Request)).Duty ?? throw new InvalidInputException("duty", "Give on, break or off.")))
            .Takes<DutyOrder>().WithSummary("Set an operator's duty. Signing off holds until the shift ends.");
    }
}
