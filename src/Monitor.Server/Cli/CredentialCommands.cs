using System.CommandLine;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Cli;

internal static class CredentialCommands
{
    public static Option<string> RoleOption() =>
        new Option<string>("--role") { Description = "What it may do.", Required = true }.AcceptOnlyFromAmong(
            "viewer",
            "supervisor",
            "admin"
        );

    public static Option<string[]> CrewOption() =>
        new("--crew") { Description = "Limit it to this crew. Repeat it for several.", HelpName = "NAME" };

    public static Command Token()
    {
        var name = new Argument<string>("NAME")
        {
            Description = "Who or what uses it. Its actions are recorded under this name.",
        };
        var (role, crews) = (RoleOption(), CrewOption());
        var create = new Command(
            "create",
            "Create a token for the API and the hub, and print it. It is not shown again."
        )
        {
            name,
            role,
            crews,
        };
        create.SetAction(
            (parsed, _) =>
                PrintAsync(parsed, credentials =>
                    credentials.CreateTokenAsync(
                        parsed.GetRequiredValue(name),
                        Enum.Parse<Role>(parsed.GetRequiredValue(role), ignoreCase: true),
                        parsed.GetValue(crews) ?? []
                    )
                )
        );
        var revoke = new Command("revoke", "Delete a token. Its hub connections are dropped.") { name };
        revoke.SetAction(
            (parsed, _) => WithAsync(parsed, credentials => credentials.RevokeTokenAsync(parsed.GetRequiredValue(name)))
        );
        var list = new Command("list", "Print each token's name and role.");
        list.SetAction(
            (parsed, _) =>
                WithAsync(parsed, async credentials =>
                    (await credentials.TokensAsync()).ForEach(token =>
                        Console.WriteLine($"{token.Name}\t{ApiJson.Word(token.Role)}")
                    )
                )
        );
        return new Command("token", "Tokens for programs.") { create, revoke, list };
    }

    public static Command Agent()
    {
        var name = new Argument<string>("NAME") { Description = "The agent's MQTT user name." };
        var operators = new Option<string[]>("--operators")
        {
            Description = "Whom it may publish for, like 'line1-*'. Put commas between several.",
            HelpName = "PATTERN",
            Required = true,
        };
        var reads = new Option<bool>("--reads-state")
        {
            Description =
                "It reads those operators' state and alarms, and publishes nothing. The server needs --publish-state.",
        };
        var create = new Command("create", "Create an agent and print its password. It is not shown again.")
        {
            name,
            operators,
            reads,
        };
        create.SetAction(
            (parsed, _) =>
                PrintAsync(parsed, credentials =>
                    credentials.CreateAgentAsync(
                        parsed.GetRequiredValue(name),
                        OperatorPattern.Parse(string.Join(',', parsed.GetRequiredValue(operators))),
                        readsState: parsed.GetValue(reads)
                    )
                )
        );
        var rotate = new Command("rotate", "Print a new password for an agent. Its connections are dropped.") { name };
        rotate.SetAction(
            (parsed, _) =>
                PrintAsync(parsed, credentials => credentials.RotateAgentAsync(parsed.GetRequiredValue(name)))
        );
        var revoke = new Command("revoke", "Delete an agent. Its connections are dropped, and its readings kept.")
        {
            name,
        };
        revoke.SetAction(
            (parsed, _) => WithAsync(parsed, credentials => credentials.RevokeAgentAsync(parsed.GetRequiredValue(name)))
        );
        var list = new Command("list", "Print each agent and whom it may publish for.");
        list.SetAction(
            (parsed, _) =>
                WithAsync(parsed, async credentials =>
                    (await credentials.AgentsAsync()).ForEach(agent =>
                        Console.WriteLine($"{agent.Name}\t{agent.Operators}{(agent.ReadsState ? "\treads state" : "")}")
                    )
                )
        );
        return new Command("agent", "Sign-ins for workstations that publish readings.")
        {
            create,
            rotate,
            revoke,
            list,
        };
    }

    private static Task PrintAsync(ParseResult parsed, Func<CredentialStore, Task<string>> create) =>
        WithAsync(parsed, async credentials => Console.WriteLine(await create(credentials)));

    private static async Task WithAsync(ParseResult parsed, Func<CredentialStore, Task> work)
    {
        using var database = await OpmonCli.OpenDatabaseAsync(parsed);
        await work(new CredentialStore(database, TimeProvider.System));
    }
}
