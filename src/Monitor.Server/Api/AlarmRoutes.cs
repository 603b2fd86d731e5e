using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Alarms;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record Acknowledgement(string? Comment = null);

internal sealed record BulkAcknowledgement(IReadOnlyList<long>? Ids, string? Comment = null);

internal sealed record Shelving(double Seconds, string? Reason);

internal static class AlarmRoutes
{
    public static void MapAlarms(this RouteGroupBuilder api)
    {
        var alarms = api.MapGroup("/alarms").WithTags("Alarms");
        alarms
            .MapGet(
                "",
                (
                    AlarmService service,
                    Caller caller,
                    string? @operator,
                    bool? open,
                    string? state,
                    [AsParameters] RangeQuery range,
                    [AsParameters] PageQuery page
                ) =>
                    service.ListAsync(
                        caller.Actor,
                        new AlarmFilter(
                            string.IsNullOrEmpty(@operator) ? null : @operator,
                            open,
                            range.ToRange(),
                            ApiJson.ParseWord<AlarmState>("state", state)
                        ),
                        page.ToRequest()
                    )
            )
            .WithSummary("Alarms raised in a range, newest first.");
        alarms
            .MapGet("/{id:long}", (long id, AlarmService service, Caller caller) => service.GetAsync(caller.Actor, id))
            .WithSummary("One alarm.");
        alarms
            .MapGet(
                "/{id:long}/events",
                (long id, AlarmService service, Caller caller, [AsParameters] PageQuery page) =>
                    service.EventsAsync(caller.Actor, id, page.ToRequest())
            )
            .WithSummary("What happened to an alarm and who did it, oldest first.");

        var actions = alarms.MapGroup("").RequireToken(Role.Supervisor).ProducesProblem(409);
        actions
            .MapPost("/{id:long}/acknowledge", async (long id, AlarmService service, HttpContext http) =>
            {
                var alarm = (
                    await service.AcknowledgeAsync(
                        http.User.AsActor(),
                        [(id, null)],
                        (await RequestBodies.ReadAsync<Acknowledgement>(http.Request)).Comment
                    )
                )[0];
                return alarm.State != AlarmState.Shelved
                    ? alarm
                    : throw new RefusedException(
                        Refusal.Conflict,
                        $"{alarm.ShelvedBy} has shelved this alarm. Unshelve it to acknowledge it."
                    );
            })
            .Takes<Acknowledgement>(optional: true)
            .WithSummary("Acknowledge an alarm. Doing so again changes nothing.");
        actions
            .MapPost("/acknowledge", async (AlarmService service, HttpContext http) =>
                await RequestBodies.ReadAsync<BulkAcknowledgement>(http.Request)
                    is { Ids: { Count: > 0 and <= 10_000 } ids } request
                    ? new Page<AlarmView>(
                        await service.AcknowledgeAsync(
                            http.User.AsActor(),
                            [.. ids.Select(id => (id, (Severity?)null))],
                            request.Comment
                        ),
                        null
                    )
                    : throw new InvalidInputException("ids", "List 1 to 10000 alarms.")
            )
            .Takes<BulkAcknowledgement>()
            .WithSummary("Acknowledge many alarms in one commit. Shelved ones stay as they are.");
        actions
            .MapPost("/{id:long}/shelve", async (long id, AlarmService service, HttpContext http) =>
            {
                var (seconds, reason) = await RequestBodies.ReadAsync<Shelving>(http.Request);
                return await service.ShelveAsync(http.User.AsActor(), id, seconds, reason);
            })
            .Takes<Shelving>()
            .WithSummary("Shelve an open alarm, with a reason, for at most 12 hours.");
        actions
            .MapPost("/{id:long}/unshelve", (long id, AlarmService service, HttpContext http) =>
                service.UnshelveAsync(http.User.AsActor(), id)
            )
            .WithSummary("Take an alarm off the shelf.");
    }
}
