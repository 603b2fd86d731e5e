using System.Collections.Immutable;
using System.Text;
using System.Text.Json.Nodes;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record CatalogEntry(string Id, int Revision);

internal static class CatalogRoutes
{
    public static void MapCatalog(this RouteGroupBuilder api)
    {
        var policies = api.MapGroup("/policies").WithTags("Policies");
        policies
            .MapGet("", (LiveBoard board, [AsParameters] PageQuery page) => List(board.Catalog.Policies, page))
            .WithSummary("The ids of all policies.");
        policies
            .MapGet("/{id}", (string id, LiveBoard board) => board.Catalog.RequirePolicy(id).Value)
            .WithSummary("One policy.");
        policies
            .MapPut("/{id}", async (string id, CatalogService service, HttpContext http) =>
            {
                var policy = Policy.FromJson(await ApiJson.ReadTextAsync(http.Request.Body));
                await service.SavePolicyAsync(http.User.AsActor(), id, policy);
                return policy;
            })
            .RequireToken(Role.Admin)
            .Takes<Policy>()
            .WithSummary("Create a policy or save a new version. A key that is left out has its default value.");
        policies
            .MapDelete("/{id}", (string id, CatalogService service, HttpContext http) =>
                service.DeletePolicyAsync(http.User.AsActor(), id)
            )
            .RequireToken(Role.Admin)
            .WithSummary("Delete a policy that nobody has. History keeps its versions.");

        var crews = api.MapGroup("/crews").WithTags("Crews");
        crews
            .MapGet("", (CatalogService service, [AsParameters] PageQuery page) =>
                Cursor.Slice(service.Crews, page.ToRequest())
            )
            .WithSummary("All crews.");
        crews
            .MapPut("/{name}", async (string name, CatalogService service, LiveBoard board, HttpContext http) =>
            {
                await service.SaveCrewAsync(
                    http.User.AsActor(),
                    await RequestBodies.ReadAsync<Crew>(http.Request) with
                    {
                        Name = name,
                    }
                );
                return board.Catalog.RequireCrew(name).Value;
            })
            .RequireToken(Role.Admin)
            .Takes<Crew>(optional: true)
            .WithSummary("Create a crew, or set its model and policy.");
        crews
            .MapDelete("/{name}", (string name, CatalogService service, HttpContext http) =>
                service.DeleteCrewAsync(http.User.AsActor(), name)
            )
            .RequireToken(Role.Admin)
            .WithSummary("Delete an empty crew.");

        var models = api.MapGroup("/models").WithTags("Models");
        models
            .MapGet("", (LiveBoard board, [AsParameters] PageQuery page) => List(board.Catalog.Models, page))
            .WithSummary("The ids of all activity models.");
        models
            .MapGet("/{id}", (string id, LiveBoard board) => Json(board.Catalog.RequireModel(id).Value.Activity))
            .Produces<JsonObject>()
            .WithSummary("One activity model.");
        models
            .MapPut("/{id}", async (string id, CatalogService service, HttpContext http) =>
            {
                // The route names the model, so that a copy can be saved without editing its id.
                var model = ModelJson.Read(await ApiJson.ReadTextAsync(http.Request.Body), id) with { Id = id };
                await service.SaveModelAsync(http.User.AsActor(), model);
                return Json(model);
            })
            .RequireToken(Role.Admin)
            .Takes<JsonObject>()
            .Produces<JsonObject>()
            .WithSummary("Create an activity model or save a new version.");
        models
            .MapDelete("/{id}", (string id, CatalogService service, HttpContext http) =>
                service.DeleteModelAsync(http.User.AsActor(), id)
            )
            .RequireToken(Role.Admin)
            .WithSummary("Delete a model that nobody has. History keeps its versions.");
        models
            .MapGet("/{id}/risk", (string id, double kr, LiveBoard board, [AsParameters] PageQuery page) =>
                Cursor.Slice(
                    kr is >= 0 and <= 1
                        ? board.Catalog.RequireModel(id).Value.RisksAt(kr)
                        : throw new InvalidInputException("kr", "Give 0 to 1."),
                    page.ToRequest()
                )
            )
            .WithSummary("The operations, first those whose errors cost the most Pd at this K_R.");
    }

    public static void MapModelFiles(this WebApplication app)
    {
        app.MapGet("/schemas/activity-model.json", () =>
                Results.Stream(
                    typeof(CatalogRoutes).Assembly.GetManifestResourceStream("activity-model.schema.json")!,
                    "application/schema+json"
                )
            )
            .AllowAnonymous()
            .WithTags("Models")
            .WithSummary("The JSON Schema of an activity model.");
        app.MapGet("/download/model.json", (string id, LiveBoard board) =>
            {
                var model = board.Catalog.RequireModel(id).Value.Activity;
                return Results.File(
                    Encoding.UTF8.GetBytes(ModelJson.Write(model, indented: true)),
                    "application/json",
                    $"{model.Id}.json"
                );
            })
            .RequireAuthorization()
            .ExcludeFromDescription();
    }

    private static IResult Json(ActivityModel model) => Results.Text(model.ToJson(), "application/json");

    private static Page<CatalogEntry> List<T>(ImmutableSortedDictionary<string, Versioned<T>> items, PageQuery page) =>
        Cursor.Slice(items.Select(item => new CatalogEntry(item.Key, item.Value.Revision)), page.ToRequest());
}
