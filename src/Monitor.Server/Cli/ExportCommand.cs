using System.CommandLine;
using System.Text;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Accounts;
using OperatorMonitor.Core.Features.Export;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Api;

namespace OperatorMonitor.Server.Cli;

internal static class ExportCommand
{
    private const int OutputBufferSize = 64 * 1024;

    private static readonly Option<string?> From = new("--from")
    {
        Description = "Inclusive. ISO 8601 with an offset, or Unix seconds.",
        HelpName = "TIME",
    };

    private static readonly Option<string?> To = new("--to") { Description = "Exclusive.", HelpName = "TIME" };

    private static readonly Option<string?> Operator = new("--operator")
    {
        Description = "Only this operator.",
        HelpName = "ID",
    };

    public static Command Create()
    {
        var command = new Command("export", "Print readings as CSV: operator,ts,kr,pt,pd, by time and then operator.")
        {
            From,
            To,
            Operator,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var range = ReadRange(parsed);
        using var database = await GlobalOptions.OpenDatabaseAsync(parsed);
        var export = new ReadingExport(database, new RevisionCache(database));
        var operatorNumber = export.FindOperator(parsed.GetValue(Operator));
        AuditRow.Write(database, Actor.CommandLine, "Exported readings", operatorNumber);

        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        await using var output = new StreamWriter(Console.OpenStandardOutput(), encoding, OutputBufferSize);
        await export.WriteAsync(output, range, operatorNumber, cancellation);
    }

    private static TimeRange ReadRange(ParseResult parsed)
    {
        var query = new RangeQuery { From = parsed.GetValue(From), To = parsed.GetValue(To) };
        try
        {
            return query.ToRange();
        }
        catch (InvalidInputException error)
        {
            throw new UsageException(FlagProblems.WithFlagNames(error).Message);
        }
    }
}
