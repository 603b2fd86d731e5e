using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Api;

namespace OperatorMonitor.Server.Privacy;

internal static class PrivacyRoutes
{
    public static void MapPrivacy(this WebApplication app, RouteGroupBuilder api)
    {
        api.MapGet("/privacy", (ISite site) => site.Privacy).WithTags("Privacy").WithSummary("How long data is kept, and where pseudonyms are shown.");
        var admin = api.MapGroup("").RequireToken(Role.Admin).WithTags("Privacy");
        admin.MapPut("/privacy", async (PrivacyService service, ISite site, Actor actor, HttpRequest request) =>
            {
                await service.SaveAsync(actor, await ApiJson.ReadAsync<PrivacySettings>(request));
                return site.Privacy;
            })
            .Takes<PrivacySettings>().WithSummary("Change them. What is older is deleted within minutes, for good.");
        admin.MapGet("/audit", (PrivacyService service, Actor actor, string? @operator, [AsParameters] PageQuery page) => service.AuditAsync(actor, @operator, page.ToRequest()))
            .WithSummary("Sign-ins, changes, alarm actions, exports and who opened whose history, newest first.");
        admin.MapGet("/operators/{id}/everything", Export).WithSummary("All that is stored about one operator.");
        admin.MapDelete("/operators/{id}", (string id, PrivacyService service, Actor actor) => service.EraseAsync(actor, id)).WithSummary("Erase an operator who is off duty, for good.");
        app.MapGet("/download/operator.json", Export).RequireAuthorization().ExcludeFromDescription();
    }

    private static Task Export(string id, PrivacyService service, Actor actor, HttpResponse response) => service.ExportAsync(actor, id, response);
}
