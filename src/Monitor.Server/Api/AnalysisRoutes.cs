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
        MapAssessments<HeartAssessment, HeartResult>(analyses, assessment => assessment.Solve());
        MapAssessments<ResponseAssessment, ResponseResult>(analyses, assessment => assessment.Solve());
        MapAssessments<TrainingAssessment, TrainingResult>(analyses, assessment => assessment.Solve());

        analyses
            .MapGet("/operators/{id}/analysis", AnalyseOperatorAsync)
            .WithSummary(
                "The HEP band at their time on duty, their chance of responding in time at their K_R, and their readiness."
            );
        analyses
            .MapPut("/operators/{id}/profile", SaveProfileAsync)
            .RequireToken(Role.Supervisor)
            .Takes<OperatorProfile>()
            .WithSummary("Set an operator's experience level and exam results.");
    }

    private static void MapAssessments<T, TResult>(RouteGroupBuilder analyses, Func<T, TResult> solve)
        where T : Assessment
    {
        var kind = analyses.MapGroup($"/analyses/{AnalysisService.KindOf(typeof(T))}");
        kind.MapPost("", Solve).Takes<T>().WithSummary("Solve an assessment, without saving it.");
        kind.MapGet("", ListAsync<T>).WithSummary("The ids of the saved assessments.");
        kind.MapGet("/{id}", GetAsync<T>).WithSummary("A saved assessment.");
        kind.MapPut("/{id}", SaveAndSolveAsync)
            .RequireToken(Role.Supervisor)
            .Takes<T>()
            .WithSummary("Save an assessment, and solve it.");
        kind.MapDelete("/{id}", DeleteAsync<T>).RequireToken(Role.Supervisor).WithSummary("Delete a saved assessment.");

        TResult Solve(JsonBody<T> body) => solve(body.Value);

        async Task<TResult> SaveAndSolveAsync(string id, AnalysisService service, Caller caller, JsonBody<T> body)
        {
            await service.SaveAsync(caller.Actor, id, body.Value);
            return solve(body.Value);
        }
    }

    private static async Task<Page<string>> ListAsync<T>(AnalysisService service, [AsParameters] PageQuery page)
        where T : Assessment
    {
        var ids = await service.ListAsync<T>();
        return Cursor.Slice(ids, page.ToRequest());
    }

    private static Task<T> GetAsync<T>(string id, AnalysisService service)
        where T : Assessment => service.GetAsync<T>(id);

    private static Task DeleteAsync<T>(string id, AnalysisService service, Caller caller)
        where T : Assessment => service.DeleteAsync<T>(caller.Actor, id);

    private static Task<OperatorAnalysis> AnalyseOperatorAsync(string id, AnalysisService service, Caller caller) =>
        service.AnalyseOperatorAsync(caller.Actor, id);

    private static async Task<OperatorAnalysis> SaveProfileAsync(
        string id,
        AnalysisService service,
        Caller caller,
        JsonBody<OperatorProfile> body
    )
    {
        await service.SaveProfileAsync(caller.Actor, id, body.Value);
        return await service.AnalyseOperatorAsync(caller.Actor, id);
    }
}
