using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Shifts;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

/// <param name="Shift">Any time in the shift. Default: now.</param>
internal sealed record HandoverBody(string? Note, string? Shift = null);

internal static class ShiftRoutes
{
    public static void MapShifts(this RouteGroupBuilder api)
    {
        var shifts = api.MapGroup("").WithTags("Shifts");
        shifts
            .MapGet("/schedule", (SiteInfo site) => site.Calendar.Schedule with { TimeZone = site.Calendar.Zone.Id })
            .WithSummary("The daily shifts and the site's time zone.");
        shifts
            .MapPut("/schedule", async (ShiftService service, HttpContext http) =>
            {
                var schedule = Schedule.FromJson(await ApiJson.ReadTextAsync(http.Request.Body));
                await service.SaveScheduleAsync(http.User.AsActor(), schedule);
                return schedule;
            })
            .RequireToken(Role.Admin)
            .Takes<Schedule>()
            .WithSummary("Change the schedule from now on. Past shifts keep their times.");
        shifts
            .MapGet("/shifts", (ShiftService service, Caller caller, [AsParameters] PageQuery page) =>
                service.ListAsync(caller.Actor, page.ToRequest())
            )
            .WithSummary("Shifts back to the first reading, newest first.");

        var handovers = shifts.MapGroup("/handovers").RequireToken(Role.Supervisor);
        handovers
            .MapPost("", async (ShiftService service, LiveBoard board, HttpContext http) =>
            {
                var (note, shift) = await RequestBodies.ReadAsync<HandoverBody>(http.Request);
                return await service.WriteHandoverAsync(
                    http.User.AsActor(),
                    RangeQuery.Time("shift", shift) ?? board.At,
                    note
                );
            })
            .Takes<HandoverBody>()
            .WithSummary("Leave a note for the next shift.");
        handovers
            .MapPost("/{id:long}/sign", (long id, ShiftService service, HttpContext http) =>
                service.SignHandoverAsync(http.User.AsActor(), id)
            )
            .WithSummary("Sign a note as read.");
    }
}
