using System.CommandLine;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Cli;

/// <summary>The <c>opmon</c> command. Results go to standard output and all else to standard error. Exit status: 0 done, 1 failed, 2 wrong usage.</summary>
internal static class OpmonCli
{
    public static readonly Option<string?> Data = new("--data")
    {
        Description = "The data folder. Default: OPMON_DATA, or 'opmon' in your application-data folder.",
        HelpName = "DIR",
        Recursive = true,
    };

    public static readonly Option<string?> DatabaseUrl = new("--database")
    {
        Description =
            $"Use PostgreSQL, like {PostgresDatabase.Example}. Default: OPMON_DATABASE, or SQLite in the data folder.",
        HelpName = "URL",
        Recursive = true,
    };

    public static async Task<int> RunAsync(string[] args)
    {
        var root = new RootCommand(
            "Operator Monitor: watches operators' K_R, and alarms when their Pt or Pd falls below its limit."
        )
        {
            Data,
            DatabaseUrl,
            DemoCommand.Create(),
            ServeCommand.Create(),
            UserCommands.Create(),
            CredentialCommands.Token(),
            CredentialCommands.Agent(),
            EvaluateCommand.Create(),
            AnalysisCommands.Heart(),
            AnalysisCommands.Response(),
            AnalysisCommands.Training(),
            LogCommands.Import(),
            LogCommands.Export(),
            BackupCommands.Create(),
            BackupCommands.Restore(),
            BackupCommands.Move(),
            SimulateCommand.Create(),
        };
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                throw new UsageException(string.Join('\n', parsed.Errors.Select(error => error.Message)));
            }

            // Each command that runs until stopped handles the signals itself.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (UsageException error)
        {
            return await FailAsync(2, $"{error.Message}\nSee `{Path(parsed.CommandResult.Command)} --help`.");
        }
        catch (Exception error)
            when (error is RefusedException or InvalidInputException or IOException or UnauthorizedAccessException)
        {
            return await FailAsync(1, error.Message);
        }
        catch (Exception error) when (DatabaseFactory.ExplainFault(error) is { } fault)
        {
            return await FailAsync(1, fault);
        }
    }

    public static string DataPath(ParseResult parsed) =>
        new[] { parsed.GetValue(Data), Environment.GetEnvironmentVariable("OPMON_DATA"), DataFolder.DefaultPath }.First(
            path => !string.IsNullOrWhiteSpace(path)
        )!;

    public static DataFolder Folder(ParseResult parsed) => new(DataPath(parsed));

    public static async Task<string?> DatabaseUrlAsync(ParseResult parsed) =>
        (
            await SettingSource.LoadAsync(
                System.IO.Path.GetFullPath(DataPath(parsed)),
                new Dictionary<string, string?> { ["database"] = parsed.GetValue(DatabaseUrl) },
                Environment.GetEnvironmentVariable
            )
        )["database"];

    public static async Task<Database> OpenDatabaseAsync(ParseResult parsed) =>
        await DatabaseFactory.OpenAsync(Folder(parsed), await DatabaseUrlAsync(parsed));

    private static string Path(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{Path(parent)} {command.Name}" : "opmon";

    private static async Task<int> FailAsync(int status, string message)
    {
        await Console.Error.WriteLineAsync(message);
        return status;
    }
}
