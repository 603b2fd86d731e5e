using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Features.History;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record BulkChange(IReadOnlyList<string>? Ids) : OperatorChange;

internal static class OperatorRoutes
{
    public static void MapOperators(this RouteGroupBuilder api)
    {
        var operators = api.MapGroup("/operators").WithTags("Operators");
        operators.MapGet("", List).WithSummary("All operators, in the order in which they first appeared.");
        operators
            .MapGet("/{id}", (string id, LiveBoard board, Caller caller) =>
                board.For(caller.Actor).Require(id).ViewAt(board.At)
            )
            .WithSummary("One operator.");
        operators
            .MapGet(
                "/{id}/readings",
                (
                    string id,
                    HistoryService history,
                    Caller caller,
                    [AsParameters] RangeQuery range,
                    [AsParameters] PageQuery page
                ) => history.List(caller.Actor, id, range.ToRange(), page.ToRequest())
            )
            .WithSummary("An operator's readings, oldest first.");
        operators
            .MapGet("/{id}/course", (string id, HistoryService history, Caller caller, string? from, string? to) =>
                history.GetChartSeriesAsync(
                    caller.Actor,
                    id,
                    RangeQuery.Required("from", from),
                    RangeQuery.Required("to", to)
                )
            )
            .WithSummary(
                "What an operator's charts draw: a few hundred points that keep the peaks and gaps, and the alarm events."
            );

        var changes = operators.MapGroup("").RequireToken(Role.Admin);
        changes
            .MapPatch("/{id}", async (string id, CatalogService catalog, LiveBoard board, HttpContext http) =>
            {
                await catalog.AssignAsync(
                    http.User.AsActor(),
                    [id],
                    await RequestBodies.ReadAsync<OperatorChange>(http.Request)
                );
                return board.Require(id).ViewAt(board.At);
            })
            .Takes<OperatorChange>()
            .WithSummary("Change an operator's name, crew, model or policy. Empty text takes their own value away.");
        changes
            .MapPatch("", async (CatalogService catalog, HttpContext http) =>
            {
                var change = await RequestBodies.ReadAsync<BulkChange>(http.Request);
                await catalog.AssignAsync(
                    http.User.AsActor(),
                    change.Ids is [_, ..] && change.Ids.All(id => id is not null)
                        ? change.Ids
                        : throw new InvalidInputException("ids", "List the operators to change."),
                    change
                );
            })
            .Takes<BulkChange>()
            .WithSummary("Change many operators: all of them, or none.");
    }

    private static Page<OperatorView> List(LiveBoard board, Caller caller, [AsParameters] PageQuery query)
    {
        var page = query.ToRequest();
        var after = Cursor.Number(page) ?? 0;
        var at = board.At;
        return Cursor
            .Page(
                board
                    .For(caller.Actor)
                    .Operators.Where(watched => watched.Number > after)
                    .OrderBy(watched => watched.Number),
                page,
                watched => watched.Number
            )
            .Select(watched => watched.ViewAt(at));
    }
}
