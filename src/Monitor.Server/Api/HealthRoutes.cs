using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Server.Api;

internal static class HealthRoutes
{
    public static void MapHealth(this WebApplication app)
    {
        var health = app.MapGroup("").AllowAnonymous().WithTags("Health");
        health.MapGet("/healthz", () => "alive").WithSummary("200 while the process runs.");
        health.MapGet("/readyz", GetReadiness).WithSummary("200 while readings can be stored.");
    }

    private static IResult GetReadiness(LiveBoard board, TimeProvider clock)
    {
        if (board.IsReady(clock.Now()))
        {
            return Results.Text("ready");
        }

        return Results.Problem(
            "Readings cannot be stored. The console and the server's log say why.",
            statusCode: StatusCodes.Status503ServiceUnavailable
        );
    }
}
