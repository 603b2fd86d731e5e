using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Analyses;
using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal static class AnalysisRoutes
{
    public static void MapAnalyses(this RouteGroupBuilder api)
    {
        var analyses = api.MapGroup("").WithTags("Analyses");
        Map<HeartAssessment, HeartResult>(analyses, assessment => assessment.Solve());
        Map<ResponseAssessment, ResponseResult>(analyses, assessment => assessment.Solve());
        Map<TrainingAssessment, TrainingResult>(analyses, assessment => assessment.Solve());

        analyses
            .MapGet("/operators/{id}/analysis", (string id, AnalysisService service, Caller caller) =>
                service.OfOperatorAsync(caller.Actor, id)
            )
            .WithSummary(
                "The HEP band at their time on duty, their chance of responding in time at their K_R, and their readiness."
            );
        analyses
            .MapPut("/operators/{id}/profile", async (string id, AnalysisService service, HttpContext http) =>
            {
                await service.SaveProfileAsync(
                    http.User.AsActor(),
                    id,
                    await RequestBodies.ReadAsync<OperatorProfile>(http.Request)
                );
                return await service.OfOperatorAsync(http.User.AsActor(), id);
            })
            .RequireToken(Role.Supervisor)
            .Takes<OperatorProfile>()
            .WithSummary("Set an operator's experience level and exam results.");
    }

    private static void Map<T, TResult>(RouteGroupBuilder analyses, Func<T, TResult> solve)
        where T : Assessment
    {
        var kind = analyses.MapGroup($"/analyses/{AnalysisService.KindOf(typeof(T))}");
        kind.MapPost("", async (HttpRequest request) => solve(await RequestBodies.ReadAsync<T>(request)))
            .Takes<T>()
            .WithSummary("Solve an assessment, without saving it.");
        kind.MapGet("", async (AnalysisService service, [AsParameters] PageQuery page) =>
                Cursor.Slice(await service.ListAsync<T>(), page.ToRequest())
            )
            .WithSummary("The ids of the saved assessments.");
        kind.MapGet("/{id}", (string id, AnalysisService service) => service.GetAsync<T>(id))
            .WithSummary("A saved assessment.");
        kind.MapPut("/{id}", async (string id, AnalysisService service, HttpContext http) =>
            {
                var assessment = await RequestBodies.ReadAsync<T>(http.Request);
                await service.SaveAsync(http.User.AsActor(), id, assessment);
                return solve(assessment);
            })
            .RequireToken(Role.Supervisor)
            .Takes<T>()
            .WithSummary("Save an assessment, and solve it.");
        kind.MapDelete("/{id}", (string id, AnalysisService service, HttpContext http) =>
                service.DeleteAsync<T>(http.User.AsActor(), id)
            )
            .RequireToken(Role.Supervisor)
            .WithSummary("Delete a saved assessment.");
    }
}
