using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Accounts;

namespace OperatorMonitor.Core.Features.Access;

/// <param name="IsWallDisplay">A viewer whose sign-in lasts a year, and who cannot change its password.</param>
/// <param name="IsExternal">Signs in through OpenID Connect, which also sets the role.</param>
internal sealed record UserView(
    string Name,
    Role Role,
    bool IsWallDisplay = false,
    bool IsDisabled = false,
    bool IsExternal = false
)
{
    /// <summary>With none, they see the whole site.</summary>
    public IReadOnlyList<string> Crews { get; init; } = [];

    public static UserView From(ConsoleUser user) =>
        new(user.UserName!, user.Role, user.IsWallDisplay, user.IsDisabled, IsExternal: user.PasswordHash is null)
        {
            Crews = user.Crews,
        };
}
