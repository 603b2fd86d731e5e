using System.CommandLine;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Cli.Accounts;

/// <summary>The options that say what a user or a token may do and see.</summary>
internal static class AccessOptions
{
    public static readonly Option<string> RoleName = new Option<string>("--role")
    {
        Description = "What it may do.",
        Required = true,
    }.AcceptOnlyFromAmong("viewer", "supervisor", "admin");

    public static readonly Option<string[]> Crews = new("--crew")
    {
        Description = "Limit it to this crew. Repeat it for several.",
        HelpName = "NAME",
    };

    public static Role ReadRole(ParseResult parsed) =>
        Enum.Parse<Role>(parsed.GetRequiredValue(RoleName), ignoreCase: true);

    public static string[] ReadCrews(ParseResult parsed) => parsed.GetValue(Crews) ?? [];
}
