using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Interventions;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record DutyOrder(Duty? Duty);

internal static class InterventionRoutes
{
    public static void MapInterventions(this RouteGroupBuilder api)
    {
        api.MapGet(
                "/interventions",
                (
                    InterventionService service,
                    Caller caller,
                    string? @operator,
                    long? alarm,
                    [AsParameters] RangeQuery range,
                    [AsParameters] PageQuery page
                ) => service.ListAsync(caller.Actor, @operator, alarm, range.ToRange(), page.ToRequest())
            )
            .WithTags("Interventions")
            .WithSummary("What supervisors did, newest first.");

        var about = api.MapGroup("/operators/{id}").RequireToken(Role.Supervisor).WithTags("Interventions");
        about
            .MapPost("/interventions", async (string id, InterventionService service, HttpContext http) =>
                await service.RecordAsync(
                    http.User.AsActor(),
                    id,
                    await RequestBodies.ReadAsync<InterventionRequest>(http.Request)
                )
            )
            .Takes<InterventionRequest>()
            .WithSummary("Record an intervention. A break or a relief also changes the operator's duty.");
        about
            .MapGet("/relief", (string id, InterventionService service, Caller caller, [AsParameters] PageQuery page) =>
                Cursor.Slice(service.ReliefFor(caller.Actor, id), page.ToRequest())
            )
            .WithSummary("Colleagues who could take this post, those with most margin first.");
        about
            .MapPut("/duty", async (string id, InterventionService service, HttpContext http) =>
                await service.SetDutyAsync(
                    http.User.AsActor(),
                    id,
                    (await RequestBodies.ReadAsync<DutyOrder>(http.Request)).Duty
                        ?? throw new InvalidInputException("duty", "Give on, break or off.")
                )
            )
            .Takes<DutyOrder>()
            .WithSummary("Set an operator's duty. Signing off holds until the shift ends.");
    }
}
