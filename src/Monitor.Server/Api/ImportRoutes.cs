using Microsoft.AspNetCore.Http.Features;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal static class ImportRoutes
{
    public static void MapImports(this RouteGroupBuilder api) =>
        api.MapPost("/import", ImportAsync)
            .RequireToken(Role.Admin)
            .Accepts<Stream>("application/octet-stream", "*/*")
            .WithTags("Import and export")
            .WithSummary(
                "Import the body as a log: CSV, TSV, xlsx or JSON Lines. Bad rows are listed, and the rest is stored."
            );

    private static async Task<ImportResult> ImportAsync(
        ImportService imports,
        Caller caller,
        HttpContext http,
        string? timezone,
        string? @operator,
        string? dateOrder,
        string? repeatedHour,
        string? encoding,
        string? sheet,
        bool? percent,
        int? validFor,
        string? operatorColumn,
        string? dateColumn,
        string? timeColumn,
        string? krColumn,
        bool? dryRun
    )
    {
        RequestBodies.RefuseForm(http.Request);
        var options = new ImportOptions
        {
            Timezone = timezone,
            Operator = @operator,
            DateOrder = ApiJson.ParseWord<DateOrder>(nameof(dateOrder), dateOrder),
            RepeatedHour = ApiJson.ParseWord<RepeatedHour>(nameof(repeatedHour), repeatedHour),
            Encoding = encoding,
            Sheet = sheet,
            Percent = percent,
            ValidFor = validFor,
            OperatorColumn = operatorColumn,
            DateColumn = dateColumn,
            TimeColumn = timeColumn,
            KrColumn = krColumn,
            DryRun = dryRun,
        };

        // A log may be far larger than any other body. The service has its own limit.
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        using var upload = await imports.ReceiveAsync(
            caller.Actor,
            http.Request.Body,
            http.Request.ContentLength,
            progress: null,
            http.RequestAborted
        );
        return await upload.ImportAsync(options, progress: null, http.RequestAborted);
    }
}
