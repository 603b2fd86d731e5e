using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Privacy;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal static class PrivacyRoutes
{
    public static void MapPrivacy(this WebApplication app, RouteGroupBuilder api)
    {
        api.MapGet("/privacy", (SiteInfo site) => site.Privacy)
            .WithTags("Privacy")
            .WithSummary("How long data is kept, and where pseudonyms are shown.");
        var admin = api.MapGroup("").RequireToken(Role.Admin).WithTags("Privacy");
        admin
            .MapPut("/privacy", async (PrivacyService service, SiteInfo site, Caller caller, HttpRequest request) =>
            {
                await service.SaveAsync(caller.Actor, await RequestBodies.ReadAsync<PrivacySettings>(request));
                return site.Privacy;
            })
            .Takes<PrivacySettings>()
            .WithSummary("Change them. What is older is deleted within minutes, for good.");
        admin
            .MapGet(
                "/audit",
                (PrivacyService service, Caller caller, string? @operator, [AsParameters] PageQuery page) =>
                    service.AuditAsync(caller.Actor, @operator, page.ToRequest())
            )
            .WithSummary("Sign-ins, changes, alarm actions, exports and who opened whose history, newest first.");
        admin.MapGet("/operators/{id}/everything", Export).WithSummary("All that is stored about one operator.");
        admin
            .MapDelete("/operators/{id}", (string id, PrivacyService service, Caller caller) =>
                service.EraseAsync(caller.Actor, id)
            )
            .WithSummary("Erase an operator who is off duty, for good.");
        app.MapGet("/download/operator.json", Export).RequireAuthorization().ExcludeFromDescription();
    }

    private static Task Export(string id, PrivacyService service, Caller caller, HttpResponse response) =>
        service.ExportAsync(caller.Actor, id, document =>
        {
            response.Headers.ContentDisposition = "attachment; filename=operator.json";
            return response.WriteAsJsonAsync(document, response.HttpContext.RequestAborted);
        });
}
