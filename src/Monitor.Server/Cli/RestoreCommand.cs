using System.CommandLine;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Server.Cli;

internal static class RestoreCommand
{
    private static readonly Argument<string> BackupFile = new("FILE")
    {
        Description = "A file that `opmon backup` wrote.",
    };

    private static readonly Option<bool> Replace = new("--replace")
    {
        Description = "Set aside the database that the data folder holds.",
    };

    public static Command Create()
    {
        var command = new Command(
            "restore",
            "Put a backup into the data folder, or into an empty PostgreSQL database. Stop the server first."
        )
        {
            BackupFile,
            Replace,
        };
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(BackupFile);
        var folder = GlobalOptions.OpenFolder(parsed);
        var databaseUrl = await GlobalOptions.ReadDatabaseUrlAsync(parsed);
        var setAsideIn = await Backup.RestoreAsync(path, folder, parsed.GetValue(Replace), databaseUrl);
        if (setAsideIn is not null)
        {
            await Console.Error.WriteLineAsync(
                $"The database that was there is now in {setAsideIn}. Delete it when you no longer need it."
            );
        }
    }
}
