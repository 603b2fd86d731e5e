using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data.Accounts;

internal sealed class ConsoleUser : IdentityUser
{
    public Role Role { get; set; }

    public bool IsWallDisplay { get; set; }

    public bool IsDisabled { get; set; }

    /// <summary>As for <see cref="Actor.Crews"/>.</summary>
    public List<string> Crews { get; set; } = [];

    public Actor ToActor() => new(UserName!, Role) { Crews = Crews, IsWallDisplay = IsWallDisplay };
}

internal static class ConsoleUsers
{
    public static IQueryable<ConsoleUser> MayHandleAlarms(this IQueryable<ConsoleUser> users) =>
        users.Where(user => user.Role >= Role.Supervisor && !user.IsDisabled);
}
