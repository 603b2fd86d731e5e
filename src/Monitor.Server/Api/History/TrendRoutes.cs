using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Trends;

namespace OperatorMonitor.Server.Api.History;

/// <param name="Incomplete">Whether history in the range is still being summarised or imported. Ask again later.</param>
internal sealed record TrendPage(IReadOnlyList<TrendGroup> Items, string? Next, bool Incomplete);

internal static class TrendRoutes
{
    /// <summary>Less than proxies usually wait for an answer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(25);

    public static void MapTrends(this RouteGroupBuilder api) =>
        api.MapGet("/trends", ListAsync)
            .WithTags("Review")
            .WithSummary(
                "Up to two years, grouped by hour, weekday, week, crew, desk, hour-on-duty, night-in-a-row or weekday-and-hour."
            );

    public static TrendRequest ToRequest(string? from, string? to)
    {
        var (start, end) = RangeQuery.RequireBoth(from, to);
        return new TrendRequest(start, end, Patience);
    }

    private static async Task<TrendPage> ListAsync(
        TrendService service,
        Caller caller,
        string? from,
        string? to,
        string? by,
        [AsParameters] PageQuery page,
        CancellationToken cancellation
    )
    {
        var way = ApiJson.ParseWord<TrendBy>("by", by) ?? TrendBy.Hour;
        var wanted = page.ToRequest();
        var (groups, gaps) = await service.ListAsync(caller.Actor, ToRequest(from, to), way, cancellation);
        var slice = Cursor.Slice(groups, wanted);
        return new TrendPage(slice.Items, slice.Next, gaps.Any);
    }
}
