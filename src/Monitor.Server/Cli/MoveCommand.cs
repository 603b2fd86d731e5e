using System.CommandLine;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Cli;

internal static class MoveCommand
{
    public static Command Create()
    {
        var command = new Command(
            "move",
            "Copy the data folder's site into the empty PostgreSQL database that --database names, and verify the copy. Stop the server first."
        );
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var folder = GlobalOptions.OpenFolder(parsed);
        var targetUrl = await GlobalOptions.ReadDatabaseUrlAsync(parsed);
        if (targetUrl is null)
        {
            throw new UsageException($"Name the target, like --database {PostgresDatabase.Example}.");
        }

        folder.RequireDatabase();
        using var claim = folder.ClaimForServer();
        using var source = await DatabaseFactory.OpenAsync(folder);
        using var target = await DatabaseFactory.OpenAsync(folder, targetUrl);
        var (readings, others) = SiteCopy.Run(source, target, folder);
        Console.WriteLine(Invariant($"Copied and verified {readings:N0} readings and {others:N0} other rows."));
        await Console.Error.WriteLineAsync(
            $"Start the server with --database from now on. {source.Place} is unchanged: delete it when you no longer need it."
        );
    }
}
