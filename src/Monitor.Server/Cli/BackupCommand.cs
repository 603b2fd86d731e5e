using System.CommandLine;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Server.Cli;

internal static class BackupCommand
{
    private static readonly Argument<string> BackupFile = new("FILE")
    {
        Description = "The zip file to write. It holds data about people, and the keys to the site's secrets.",
    };

    public static Command Create()
    {
        var command = new Command("backup", "Write the whole site to one file. The server may go on running.")
        {
            BackupFile,
        };
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var folder = GlobalOptions.OpenFolder(parsed);
        var databaseUrl = await GlobalOptions.ReadDatabaseUrlAsync(parsed);
        await Backup.WriteAsync(folder, parsed.GetRequiredValue(BackupFile), databaseUrl);
    }
}
