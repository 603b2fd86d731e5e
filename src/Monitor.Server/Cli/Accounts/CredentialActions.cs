using System.CommandLine;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Cli.Accounts;

/// <summary>What <c>opmon token</c> and <c>opmon agent</c> share.</summary>
internal static class CredentialActions
{
    /// <summary>Makes the command open the site's credentials and run the action on them.</summary>
    public static void SetCredentialAction(this Command command, Func<CredentialStore, ParseResult, Task> action) =>
        command.SetAction((parsed, _) => RunAsync(parsed, action));

    private static async Task RunAsync(ParseResult parsed, Func<CredentialStore, ParseResult, Task> action)
    {
        using var database = await GlobalOptions.OpenDatabaseAsync(parsed);
        var credentials = new CredentialStore(database, TimeProvider.System);
        await action(credentials, parsed);
    }
}
