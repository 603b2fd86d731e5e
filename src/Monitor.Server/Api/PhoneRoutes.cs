using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Phones;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

/// <summary>What a notification's button calls. It signs in with the ticket that came in the push.</summary>
internal static class PhoneRoutes
{
    public static void MapPhones(this WebApplication app) =>
        app.MapPost("/phone/acknowledge", AcknowledgeAsync).AllowAnonymous().ExcludeFromDescription();

    private static async Task<IResult> AcknowledgeAsync(PhoneService phones, HttpRequest request)
    {
        var alarm = await phones.AcknowledgeAsync(TokenHandler.BearerOf(request));
        if (alarm.State == AlarmState.Unacknowledged)
        {
            throw new RefusedException(Refusal.Conflict, "The alarm has become worse. Open the console.");
        }

        return Results.NoContent();
    }
}
