using System.Text;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Live;
using OperatorMonitor.Server.Privacy;

namespace OperatorMonitor.Server.Export;

internal static class ExportRoutes
{
    /// <summary>The same files for programs and for the console. Only a download has a byte-order mark, which Excel needs.</summary>
    public static void MapExports(this WebApplication app, RouteGroupBuilder api)
    {
        Map(api.MapGroup("").WithTags("Import and export"), "/export", new UTF8Encoding(false));
        Map(app.MapGroup("/download").RequireAuthorization().ExcludeFromDescription(), "/readings.csv", new UTF8Encoding(true));
    }

    private static void Map(RouteGroupBuilder group, string readingsPath, Encoding encoding)
    {
        group.MapGet(readingsPath, (ReadingExport export, LiveBoard board, AuditLog audit, Actor actor, HttpContext http, string? @operator, [AsParameters] RangeQuery query) =>
            {
                actor.Require(Role.Supervisor);
                var (range, only) = (query.ToRange(), string.IsNullOrEmpty(@operator) ? (int?)null : board.For(actor).Require(@operator).Number);
                audit.Note(actor.Name, "Exported readings", only);
                return Csv("readings.csv", encoding, target => export.WriteAsync(target, range, only, http.RequestAborted, board.For(actor).Numbers?.ToHashSet()));
            })
            .Produces<string>(contentType: "text/csv").WithSummary("Readings as CSV, by time and then operator. Needs the role supervisor.");
        group.MapGet("/report.csv", async (IReview service, AuditLog audit, Actor actor, string? from, string? to, CancellationToken cancellation) =>
            {
                var report = await service.ReportAsync(actor, RangeQuery.Required("from", from), RangeQuery.Required("to", to), cancellation);
                audit.Note(actor.Name, "Exported a report");
                return Csv(Invariant($"report-{report.From:yyyyMMdd'T'HHmm'Z'}.csv"), encoding, target => target.WriteAsync(ReportCsv.Of(report)));
            })
            .Produces<string>(contentType: "text/csv").WithSummary("A report as CSV.");
    }

    private static IResult Csv(string name, Encoding encoding, Func<TextWriter, Task> write) => Results.Stream(
        async body =>
        {
            await using var target = new StreamWriter(body, encoding, 64 * 1024, leaveOpen: true);
            await write(target);
        },
        "text/csv; charset=utf-8",
        name);
}
