using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal static class ChannelRoutes
{
    public static void MapChannels(this RouteGroupBuilder api)
    {
        var channels = api.MapGroup("/channels").RequireToken(Role.Admin).WithTags("Notifications");
        channels
            .MapGet("", (ChannelService service, HttpContext http, [AsParameters] PageQuery page) =>
                Cursor.Slice(service.List(http.User.AsActor()), page.ToRequest())
            )
            .WithSummary("All channels, without their URLs and secrets.");
        channels
            .MapGet("/{id}", (string id, ChannelService service, HttpContext http) =>
                service.Get(http.User.AsActor(), id)
            )
            .WithSummary("One channel, without its URL and secret.");
        channels
            .MapPut("/{id}", async (string id, ChannelService service, HttpContext http) =>
                await service.SaveAsync(
                    http.User.AsActor(),
                    id,
                    await RequestBodies.ReadAsync<ChannelSettings>(http.Request)
                )
            )
            .Takes<ChannelSettings>()
            .WithSummary("Create or change a channel. With no filter it gets every alarm.");
        channels
            .MapDelete("/{id}", (string id, ChannelService service, HttpContext http) =>
                service.DeleteAsync(http.User.AsActor(), id)
            )
            .WithSummary("Delete a channel, and give up what waits for it.");
        channels
            .MapPost("/{id}/test", (string id, ChannelService service, HttpContext http) =>
                service.TestAsync(http.User.AsActor(), id)
            )
            .WithSummary("Send a test message, and say how it went.");

        api.MapGet(
                "/deliveries",
                (ChannelService service, HttpContext http, string? channel, [AsParameters] PageQuery page) =>
                    service.DeliveriesAsync(http.User.AsActor(), channel, page.ToRequest())
            )
            .RequireToken(Role.Supervisor)
            .WithTags("Notifications")
            .WithSummary("The delivery log, newest first.");
    }
}
