using System.Text.Json.Nodes;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record ReplayView(IReadOnlyList<OperatorView> Operators, IReadOnlyList<AlarmView> Alarms);

/// <param name="Policy">A policy, or the id of a stored one.</param>
internal sealed record WhatIfBody(
    string? From,
    string? To,
    JsonNode? Policy = null,
    string? Model = null,
    string? OperatorsWithPolicy = null
);

internal static class ReviewRoutes
{
    public static void MapReview(this RouteGroupBuilder api)
    {
        var review = api.MapGroup("").WithTags("Review");
        review
            .MapGet("/replay", async (ReviewService service, Caller caller, string? at) =>
            {
                var board = await service.BoardAtAsync(caller.Actor, RangeQuery.Required("at", at));
                return new ReplayView(board.Operators, board.Alarms);
            })
            .WithSummary("The operators and open alarms as they stood at a past moment.");
        review
            .MapGet(
                "/timeline",
                async (ReviewService service, Caller caller, string? from, string? to, [AsParameters] PageQuery page) =>
                    Cursor.Slice(
                        await service.LanesAsync(
                            caller.Actor,
                            RangeQuery.Required("from", from),
                            RangeQuery.Required("to", to)
                        ),
                        page.ToRequest()
                    )
            )
            .WithSummary(
                "Each operator's states, alarms, acknowledgements and interventions through a range of at most 31 days."
            );
        review
            .MapGet(
                "/report",
                (ReviewService service, Caller caller, string? from, string? to, CancellationToken cancellation) =>
                    service.ReportAsync(
                        caller.Actor,
                        RangeQuery.Required("from", from),
                        RangeQuery.Required("to", to),
                        cancellation
                    )
            )
            .WithSummary("The report of a shift, or of any range of at most 31 days.");
        review
            .MapPost("/what-if", async (ReviewService service, Caller caller, LiveBoard board, HttpContext http) =>
            {
                var body = await RequestBodies.ReadAsync<WhatIfBody>(http.Request);
                var policy = body.Policy switch
                {
                    null => null,
                    JsonValue id => board.Catalog.RequirePolicy(id.ToString()).Value,
                    var given => Policy.FromJson(given.ToJsonString()),
                };
                var request = new WhatIfRequest(
                    RangeQuery.Required("from", body.From),
                    RangeQuery.Required("to", body.To),
                    policy,
                    body.Model,
                    body.OperatorsWithPolicy
                );
                return await service.WhatIfAsync(caller.Actor, request, null, http.RequestAborted);
            })
            .RequireToken(Role.Supervisor)
            .Takes<WhatIfBody>()
            .WithSummary("Run a past range under another policy or model. It changes nothing.");
    }
}
