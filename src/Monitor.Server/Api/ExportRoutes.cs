using System.Text;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Export;
using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Server.Api;

internal static class ExportRoutes
{
    /// <summary>The same files for programs and for the console. Only a download has a byte-order mark, which Excel needs.</summary>
    public static void MapExports(this WebApplication app, RouteGroupBuilder api)
    {
        Map(api.MapGroup("").WithTags("Import and export"), "/export", new UTF8Encoding(false));
        Map(
            app.MapGroup("/download").RequireAuthorization().ExcludeFromDescription(),
            "/readings.csv",
            new UTF8Encoding(true)
        );
    }

    private static void Map(RouteGroupBuilder group, string readingsPath, Encoding encoding)
    {
        group
            .MapGet(
                readingsPath,
                (
                    ReadingExport export,
                    LiveBoard board,
                    AuditLog audit,
                    Caller caller,
                    HttpContext http,
                    string? @operator,
                    [AsParameters] RangeQuery query
                ) =>
                {
                    caller.Actor.Require(Role.Supervisor);
                    var (range, only) = (
                        query.ToRange(),
                        string.IsNullOrEmpty(@operator) ? (int?)null : board.For(caller.Actor).Require(@operator).Number
                    );
                    audit.Record(caller.Actor.Name, "Exported readings", only);
                    return Csv("readings.csv", encoding, target =>
                        export.WriteAsync(
                            target,
                            range,
                            only,
                            http.RequestAborted,
                            board.For(caller.Actor).Numbers?.ToHashSet()
                        )
                    );
                }
            )
            .Produces<string>(contentType: "text/csv")
            .WithSummary("Readings as CSV, by time and then operator. Needs the role supervisor.");
        group
            .MapGet(
                "/report.csv",
                async (
                    ReviewService service,
                    AuditLog audit,
                    Caller caller,
                    string? from,
                    string? to,
                    CancellationToken cancellation
                ) =>
                {
                    var report = await service.ReportAsync(
                        caller.Actor,
                        RangeQuery.Required("from", from),
                        RangeQuery.Required("to", to),
                        cancellation
                    );
                    audit.Record(caller.Actor.Name, "Exported a report");
                    return Csv(Invariant($"report-{report.From:yyyyMMdd'T'HHmm'Z'}.csv"), encoding, target =>
                        target.WriteAsync(ReportCsv.Of(report))
                    );
                }
            )
            .Produces<string>(contentType: "text/csv")
            .WithSummary("A report as CSV.");
    }

    private static IResult Csv(string name, Encoding encoding, Func<TextWriter, Task> write) =>
        Results.Stream(
            async body =>
            {
                await using var target = new StreamWriter(body, encoding, 64 * 1024, leaveOpen: true);
                await write(target);
            },
            "text/csv; charset=utf-8",
            name
        );
}
