using System.CommandLine;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Cli;

internal static class BackupCommands
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "The zip file to write. It holds data about people, and the keys to the site's secrets.",
        };
        var command = new Command("backup", "Write the whole site to one file. The server may go on running.") { file };
        command.SetAction(
            async (parsed, _) =>
                await Backup.WriteAsync(
                    OpmonCli.Folder(parsed),
                    parsed.GetRequiredValue(file),
                    await OpmonCli.DatabaseUrlAsync(parsed)
                )
        );
        return command;
    }

    public static Command Move()
    {
        var command = new Command(
            "move",
            "Copy the data folder's site into the empty PostgreSQL database that --database names, and verify the copy. Stop the server first."
        );
        command.SetAction(
            async (parsed, _) =>
            {
                var (folder, url) = (
                    OpmonCli.Folder(parsed),
                    await OpmonCli.DatabaseUrlAsync(parsed)
                        ?? throw new UsageException($"Name the target, like --database {PostgresDatabase.Example}.")
                );
                if (!File.Exists(folder.DatabaseFile))
                {
                    throw new RefusedException(
                        Refusal.NotFound,
                        $"There is no database in {folder.Path}. Name the data folder with --data."
                    );
                }

                using var claim = folder.ClaimForServer();
                using Database from = await DatabaseFactory.OpenAsync(folder),
                    to = await DatabaseFactory.OpenAsync(folder, url);
                var (readings, others) = SiteCopy.Run(from, to, folder);
                Console.WriteLine(Invariant($"Copied and verified {readings:N0} readings and {others:N0} other rows."));
                await Console.Error.WriteLineAsync(
                    $"Start the server with --database from now on. {from.Place} is unchanged: delete it when you no longer need it."
                );
            }
        );
        return command;
    }

    public static Command Restore()
    {
        var file = new Argument<string>("FILE") { Description = "A file that `opmon backup` wrote." };
        var replace = new Option<bool>("--replace")
        {
            Description = "Set aside the database that the data folder holds.",
        };
        var command = new Command(
            "restore",
            "Put a backup into the data folder, or into an empty PostgreSQL database. Stop the server first."
        )
        {
            file,
            replace,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                if (
                    await Backup.RestoreAsync(
                        parsed.GetRequiredValue(file),
                        OpmonCli.Folder(parsed),
                        parsed.GetValue(replace),
                        await OpmonCli.DatabaseUrlAsync(parsed)
                    ) is
                    { } aside
                )
                {
                    await Console.Error.WriteLineAsync(
                        $"The database that was there is now in {aside}. Delete it when you no longer need it."
                    );
                }
            }
        );
        return command;
    }
}
