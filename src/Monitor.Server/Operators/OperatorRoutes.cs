using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.History;
using OperatorMonitor.Server.Live;

namespace OperatorMonitor.Server.Operators;

internal sealed record BulkChange(IReadOnlyList<string>? Ids) : OperatorChange;

internal static class OperatorRoutes
{
    public static void MapOperators(this RouteGroupBuilder api)
    {
        var operators = api.MapGroup("/operators").WithTags("Operators");
        operators.MapGet("", List).WithSummary("All operators, in the order in which they first appeared.");
        operators.MapGet("/{id}", (string id, LiveBoard board, Actor actor) => board.For(actor).Require(id).ViewAt(board.At)).WithSummary("One operator.");
        operators.MapGet("/{id}/readings", (string id, HistoryService history, Actor actor, [AsParameters] RangeQuery range, [AsParameters] PageQuery page) => history.List(actor, id, range.ToRange(), page.ToRequest()))
            .WithSummary("An operator's readings, oldest first.");
        operators.MapGet("/{id}/course", (string id, IHistory history, Actor actor, string? from, string? to) => history.GetChartSeriesAsync(actor, id, RangeQuery.Required("from", from), RangeQuery.Required("to", to)))
            .WithSummary("What an operator's charts draw: a few hundred points that keep the peaks and gaps, and the alarm events.");

        var changes = operators.MapGroup("").RequireToken(Role.Admin);
        changes.MapPatch("/{id}", async (string id, ICatalog catalog, LiveBoard board, HttpContext http) =>
            {
                await catalog.AssignAsync(http.User.AsActor(), [id], await ApiJson.ReadAsync<OperatorChange>(http.Request));
                return board.Require(id).ViewAt(board.At);
            })
            .Takes<OperatorChange>().WithSummary("Change an operator's name, crew, model or policy. Empty text takes their own value away.");
        changes.MapPatch("", async (ICatalog catalog, HttpContext http) =>
            {
                var change = await ApiJson.ReadAsync<BulkChange>(http.Request);
                await catalog.AssignAsync(http.User.AsActor(), change.Ids is [_, ..] && change.Ids.All(id => id is not null) ? change.Ids : throw new InvalidInputException("ids", "List the operators to change."), change);
            })
            .Takes<BulkChange>().WithSummary("Change many operators: all of them, or none.");
    }

    private static Page<OperatorView> List(LiveBoard board, Actor actor, [AsParameters] PageQuery query)
    {
        var page = query.ToRequest();
        var after = Cursor.Number(page) ?? 0;
        var at = board.At;
        return Cursor.Page(board.For(actor).Operators.Where(watched => watched.Number > after).OrderBy(watched => watched.Number), page, watched => watched.Number).Select(watched => watched.ViewAt(at));
    }
}
