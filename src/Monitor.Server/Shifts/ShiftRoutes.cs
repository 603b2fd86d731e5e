using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Live;

namespace OperatorMonitor.Server.Shifts;

/// <param name="Shift">Any time in the shift. Default: now.</param>
internal sealed record HandoverBody(string? Note, string? Shift = null);

internal static class ShiftRoutes
{
    public static void MapShifts(this RouteGroupBuilder api)
    {
        var shifts = api.MapGroup("").WithTags("Shifts");
        shifts.MapGet("/schedule", (ISite site) => site.Calendar.Schedule with { TimeZone = site.Calendar.Zone.Id }).WithSummary("The daily shifts and the site's time zone.");
        shifts.MapPut("/schedule", async (IShifts service, HttpContext http) =>
            {
                var schedule = Schedule.FromJson(await ApiJson.ReadTextAsync(http.Request.Body));
                await service.SaveScheduleAsync(http.User.AsActor(), schedule);
                return schedule;
            })
            .RequireToken(Role.Admin).Takes<Schedule>().WithSummary("Change the schedule from now on. Past shifts keep their times.");
        shifts.MapGet("/shifts", (IShifts service, Actor actor, [AsParameters] PageQuery page) => service.ListAsync(actor, page.ToRequest())).WithSummary("Shifts back to the first reading, newest first.");

        var handovers = shifts.MapGroup("/handovers").RequireToken(Role.Supervisor);
        handovers.MapPost("", async (IShifts service, LiveBoard board, HttpContext http) =>
            {
                var (note, shift) = await ApiJson.ReadAsync<HandoverBody>(http.Request);
                return await service.WriteHandoverAsync(http.User.AsActor(), RangeQuery.Time("shift", shift) ?? board.At, note);
            })
            .Takes<HandoverBody>().WithSummary("Leave a note for the next shift.");
        handovers.MapPost("/{id:long}/sign", (long id, IShifts service, HttpContext http) => service.SignHandoverAsync(http.User.AsActor(), id)).WithSummary("Sign a note as read.");
    }
}
