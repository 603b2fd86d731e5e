using System.CommandLine;
using System.Text;
using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Export;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Cli;

/// <summary><c>opmon import</c> and <c>opmon export</c>.</summary>
internal static class LogCommands
{
    public static Command Import()
    {
        var file = new Argument<string>("FILE") { Description = "CSV, TSV, xlsx or JSON Lines." };
        var json = new Option<bool>("--json") { Description = "Print the result as JSON." };
        var command = new Command(
            "import",
            "Put a log into history and compute its alarms. It notifies nobody, and importing twice adds nothing."
        )
        {
            file,
            json,
        };
        List<Action<ParseResult, ImportOptions>> setters = [];
        Option<T> Add<T>(string name, string help, string description, Action<ImportOptions, T?> set)
        {
            var option = new Option<T>(name) { Description = description, HelpName = help };
            command.Add(option);
            setters.Add((parsed, options) => set(options, parsed.GetValue(option)));
            return option;
        }

        Add<string>("--timezone", "ZONE", "The IANA zone of times that name none.", (options, value) =>
            options.Timezone = value
        );
        Add<string>(
            "--operator",
            "ID",
            "Whose readings these are. In a log of several operators, takes only theirs.",
            (options, value) => options.Operator = value
        );
        Add<bool>("--dry-run", "", "Check the file and store nothing.", (options, value) => options.DryRun = value);
        Add<string>("--date-order", "dmy|mdy", "For dates such as 03/04/2026.", (options, value) =>
                options.DateOrder = ApiJson.ParseWord<DateOrder>("", value)
            )
            .AcceptOnlyFromAmong("dmy", "mdy");
        Add<string>(
                "--repeated-hour",
                "first|second|in-order",
                "For local times that occur twice when the clocks go back.",
                (options, value) => options.RepeatedHour = ApiJson.ParseWord<RepeatedHour>("", value)
            )
            .AcceptOnlyFromAmong("first", "second", "in-order");
        Add<bool>("--percent", "", "K_R is given from 0 to 100.", (options, value) => options.Percent = value);
        Add<int?>(
            "--valid-for",
            "SECONDS",
            "How long each reading stays current. Default: the policy's staleAfterSeconds.",
            (options, value) => options.ValidFor = value
        );
        Add<string>("--encoding", "NAME", "Such as windows-1251.", (options, value) => options.Encoding = value);
        Add<string>("--sheet", "NAME", "The sheet of a workbook.", (options, value) => options.Sheet = value);
        Add<string>("--operator-column", "COLUMN", "A heading, or a number from 1.", (options, value) =>
            options.OperatorColumn = value
        );
        Add<string>("--time-column", "COLUMN", "Likewise.", (options, value) => options.TimeColumn = value);
        Add<string>("--date-column", "COLUMN", "Likewise, where the date stands apart.", (options, value) =>
            options.DateColumn = value
        );
        Add<string>("--kr-column", "COLUMN", "Likewise.", (options, value) => options.KrColumn = value);
        command.SetAction(
            async (parsed, _) =>
            {
                var options = new ImportOptions();
                setters.ForEach(set => set(parsed, options));
                var result = await ImportAsync(parsed, parsed.GetRequiredValue(file), options);
                foreach (var line in result.Notes.Concat(result.BadRows.Select(row => $"Line {row.Line}: {row.Cause}")))
                {
                    await Console.Error.WriteLineAsync(line);
                }

                Console.WriteLine(
                    parsed.GetValue(json)
                        ? JsonSerializer.Serialize(result, ApiJson.Options)
                        : ImportWords.Of(result, options.DryRun == true)
                );
                return result.Rejected == 0 ? 0 : 1;
            }
        );
        return command;
    }

    public static Command Export()
    {
        var from = new Option<string?>("--from")
        {
            Description = "Inclusive. ISO 8601 with an offset, or Unix seconds.",
            HelpName = "TIME",
        };
        var to = new Option<string?>("--to") { Description = "Exclusive.", HelpName = "TIME" };
        var only = new Option<string?>("--operator") { Description = "Only this operator.", HelpName = "ID" };
        var command = new Command("export", "Print readings as CSV: operator,ts,kr,pt,pd, by time and then operator.")
        {
            from,
            to,
            only,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var range = Range(parsed.GetValue(from), parsed.GetValue(to));
                using var database = await OpmonCli.OpenDatabaseAsync(parsed);
                var export = new ReadingExport(database, new RevisionCache(database));
                var number = export.FindOperator(parsed.GetValue(only));
                AuditRow.Write(database, Actor.CommandLine, "Exported readings", number);
                await using var output = new StreamWriter(
                    Console.OpenStandardOutput(),
                    new UTF8Encoding(false),
                    64 * 1024
                );
                await export.WriteAsync(output, range, number, cancellation);
            }
        );
        return command;
    }

    private static TimeRange Range(string? from, string? to)
    {
        try
        {
            return new RangeQuery { From = from, To = to }.ToRange();
        }
        catch (InvalidInputException error)
        {
            throw new UsageException(AsFlags(error).Message);
        }
    }

    private static async Task<ImportResult> ImportAsync(ParseResult parsed, string path, ImportOptions options)
    {
        var folder = OpmonCli.Folder(parsed);
        var zone = (
            await ServerSettings.LoadAsync(
                folder,
                new Dictionary<string, string?>(),
                Environment.GetEnvironmentVariable
            )
        ).Zone;
        using var database = await OpmonCli.OpenDatabaseAsync(parsed);
        try
        {
            var result = Importer
                .Offline(database, zone)
                .Run(path, options, Console.IsErrorRedirected ? null : new TerminalProgress(), CancellationToken.None);
            if (options.DryRun != true)
            {
                AuditRow.Write(database, Actor.CommandLine, "Imported a log");
            }

            return result;
        }
        catch (InvalidInputException error)
        {
            throw AsFlags(error);
        }
        finally
        {
            await Console.Error.WriteAsync(Console.IsErrorRedirected ? "" : $"\r{"", 30}\r");
        }
    }

    /// <summary>Names the option that settles each fault as its flag.</summary>
    private static InvalidInputException AsFlags(InvalidInputException error) =>
        new([
            .. error.Problems.Select(problem =>
                problem.Path.Length == 0
                    ? problem
                    : problem with
                    {
                        Path = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(problem.Path)}",
                    }
            ),
        ]);

    private sealed class TerminalProgress : IProgress<JobProgress>
    {
        private string shown = "";

        public void Report(JobProgress value)
        {
            if (Invariant($"\r{$"{value.Stage} {value.Share:P0}", -30}") is var line && line != shown)
            {
                Console.Error.Write(shown = line);
            }
        }
    }
}
