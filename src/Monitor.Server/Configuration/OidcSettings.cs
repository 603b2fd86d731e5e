using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Configuration;

/// <param name="Roles">From the values of <paramref name="RoleClaim"/> to our roles. Someone with none of them is refused.</param>
internal sealed record OidcSettings(
    Uri Authority,
    string ClientId,
    string? ClientSecret,
    string RoleClaim,
    IReadOnlyDictionary<string, Role> Roles
);
