using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data;

internal sealed class ConsoleUser : IdentityUser
{
    public Role Role { get; set; }

    public bool IsWallDisplay { get; set; }

    public bool IsDisabled { get; set; }

    /// <summary>As for <see cref="Actor.Crews"/>.</summary>
    public List<string> Crews { get; set; } = [];
}
