using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.History;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal static class ApiSetup
{
    public static void AddApi(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions));
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.AddProblemDetails().AddExceptionHandler<ApiErrors>();
        services.AddSignalR().AddJsonProtocol(json => ApiJson.Configure(json.PayloadSerializerOptions));
        services.Configure<OpenApiOptions>("v1", openApi => openApi.CreateSchemaReferenceId = SchemaNameOf);
        services.AddOpenApi(openApi =>
            openApi
                .AddDocumentTransformer(
                    (document, _, _) =>
                    {
                        document.Info = new OpenApiInfo { Title = "Operator Monitor", Version = "1" };
                        (document.Components ??= new()).SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
                        {
                            ["token"] = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" },
                        };
                        return Task.CompletedTask;
                    }
                )
                .AddOperationTransformer(
                    (operation, context, _) =>
                    {
                        operation.RequestBody?.Content?.Remove("*/*");
                        if (!context.Description.ActionDescriptor.EndpointMetadata.OfType<IAllowAnonymous>().Any())
                        {
                            operation.Security =
                            [
                                new() { [new OpenApiSecuritySchemeReference("token", context.Document)] = [] },
                            ];
                        }

                        return Task.CompletedTask;
                    }
                )
        );
    }

    /// <summary>Generated clients take their class names from the schemas, so a schema keeps the name that it was published under.</summary>
    private static string? SchemaNameOf(JsonTypeInfo type) =>
        OpenApiOptions.CreateDefaultSchemaReferenceId(type) switch
        {
            nameof(ChartSeries) => "Course",
            nameof(ChartPoint) => "CoursePoint",
            var name => name,
        };

    public static void MapApi(this WebApplication app)
    {
        var api = app.MapGroup("/api/v1")
            .RequireToken(Role.Viewer)
            .ProducesProblem(400)
            .ProducesProblem(401)
            .ProducesProblem(403)
            .ProducesProblem(404);
        api.MapOperators();
        api.MapAlarms();
        api.MapInterventions();
        api.MapCatalog();
        api.MapChannels();
        api.MapAnalyses();
        api.MapShifts();
        api.MapReview();
        api.MapImports();
        app.MapExports(api);
        app.MapModelFiles();
        api.MapAgents();
        app.MapCheckIns(api);
        app.MapPrivacy(api);
        api.MapFallback("{*path}", (HttpRequest request) =>
                Results.Problem(
                    $"There is no route {request.Method} {request.Path}. See /openapi/v1.json.",
                    statusCode: 404
                )
            )
            .ExcludeFromDescription();

        app.MapHub<MonitorHub>(MonitorHub.Path).RequireToken(Role.Viewer);
        app.MapMetrics();
        app.MapOpenApi().AllowAnonymous();

        var health = app.MapGroup("").AllowAnonymous().WithTags("Health");
        health.MapGet("/healthz", () => "alive").WithSummary("200 while the process runs.");
        health
            .MapGet("/readyz", (LiveBoard board, TimeProvider clock) =>
                board.IsReady(clock.Now())
                    ? Results.Text("ready")
                    : Results.Problem(
                        "Readings cannot be stored. The console and the server's log say why.",
                        statusCode: 503
                    )
            )
            .WithSummary("200 while readings can be stored.");
    }
}
