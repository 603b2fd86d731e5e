using System.CommandLine;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Cli;

internal static class UserCommands
{
    public static Command Create()
    {
        var name = new Argument<string>("NAME") { Description = "The name that they sign in with." };
        var (role, crews) = (CredentialCommands.RoleOption(), CredentialCommands.CrewOption());
        var wall = new Option<bool>("--wall-display") { Description = "A viewer that stays signed in for a year." };
        Role RoleOf(ParseResult parsed) => Enum.Parse<Role>(parsed.GetRequiredValue(role), ignoreCase: true);
        Func<UserService, ParseResult, Task> Change(Func<UserView, ParseResult, UserView> change) =>
            (users, parsed) =>
                users.ChangeAsync(Actor.CommandLine, parsed.GetRequiredValue(name), user => change(user, parsed));

        return new Command("user", "People who sign in to the console. Any change ends their open pages.")
        {
            With(
                new("create", "Create a user, and print their first password.") { name, role, crews, wall },
                async (users, parsed) =>
                    Console.WriteLine(
                        await users.CreateAsync(
                            Actor.CommandLine,
                            new UserView(parsed.GetRequiredValue(name), RoleOf(parsed), parsed.GetValue(wall))
                            {
                                Crews = parsed.GetValue(crews) ?? [],
                            }
                        )
                    )
            ),
            With(new("reset-password", "Print a new password, and lift a lockout.") { name }, async (users, parsed) =>
                Console.WriteLine(await users.ResetPasswordAsync(Actor.CommandLine, parsed.GetRequiredValue(name)))
            ),
            With(
                new("set", "Change a user's role and crews. Without --crew they see everyone.") { name, role, crews },
                Change((user, parsed) => user with { Role = RoleOf(parsed), Crews = parsed.GetValue(crews) ?? [] })
            ),
            With(
                new("disable", "Stop a user from signing in.") { name },
                Change((user, _) => user with { IsDisabled = true })
            ),
            With(
                new("enable", "Let a disabled user sign in again.") { name },
                Change((user, _) => user with { IsDisabled = false })
            ),
            With(new("list", "Print each user and their role and crews."), async (users, _) =>
            {
                foreach (var user in await users.ListAsync(Actor.CommandLine))
                {
                    Console.WriteLine(
                        $"{user.Name}\t{ApiJson.Word(user.Role)}\t{string.Join(", ", user.Crews)}{(user.IsDisabled ? "\tdisabled" : "")}"
                    );
                }
            }),
        };
    }

    private static Command With(Command command, Func<UserService, ParseResult, Task> work)
    {
        command.SetAction(
            async (parsed, _) =>
            {
                using var database = await OpmonCli.OpenDatabaseAsync(parsed);
                await using var services = new ServiceCollection()
                    .AddSingleton(database)
                    .AddSingleton(TimeProvider.System)
                    .AddUsers()
                    .Services.BuildServiceProvider();
                await work(services.GetRequiredService<UserService>(), parsed);
            }
        );
        return command;
    }
}
