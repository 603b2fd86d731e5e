using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>Single sign-on through OpenID Connect.</summary>
/// <param name="Roles">
/// From the values of <paramref name="RoleClaim"/> to our roles. Someone with none of them is refused.
/// </param>
internal sealed record OidcSettings(
    Uri Authority,
    string ClientId,
    string? ClientSecret,
    string RoleClaim,
    IReadOnlyDictionary<string, Role> Roles
)
{
    /// <summary>What to ask for besides openid and profile. Null leaves that to what the provider says it offers.</summary>
    public IReadOnlyList<string>? Scopes { get; init; }

    /// <summary>Null if none of the oidc settings is given, or if one that is needed is missing.</summary>
    public static OidcSettings? Read(SettingSource source, List<Problem> problems)
    {
        var oidcKeys = SettingSource.Keys.Where(key => key.StartsWith("oidc", StringComparison.Ordinal));
        if (oidcKeys.All(key => source[key] is null))
        {
            return null;
        }

        var authority = ReadAuthority(source, problems);
        var clientId = source["oidcClientId"];
        if (clientId is null)
        {
            problems.Add(new Problem("oidcClientId", "Give the client id that the provider knows this server by."));
        }

        var roles = ReadRoles(source, problems);
        if (authority is null || clientId is null)
        {
            return null;
        }

        var roleClaim = source["oidcRoleClaim"] ?? "groups";
        return new OidcSettings(authority, clientId, source["oidcClientSecret"], roleClaim, roles)
        {
            Scopes = source.ListOf("oidcScopes"),
        };
    }

    private static Uri? ReadAuthority(SettingSource source, List<Problem> problems)
    {
        if (Uri.TryCreate(source["oidcAuthority"], UriKind.Absolute, out var authority) && IsPrivate(authority))
        {
            return authority;
        }

        problems.Add(
            new Problem("oidcAuthority", "Give the provider's issuer, like https://login.example.org/realms/site.")
        );
        return null;
    }

    /// <summary>Whether the network cannot read what is sent there.</summary>
    private static bool IsPrivate(Uri url) => url.Scheme == "https" || (url.Scheme == "http" && url.IsLoopback);

    private static Dictionary<string, Role> ReadRoles(SettingSource source, List<Problem> problems)
    {
        var text = source["oidcRoles"] ?? "";
        var pairs = text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

        // Without any pair nobody could sign in, so that is reported as one empty pair.
        Dictionary<string, Role> roles = [];
        foreach (var pair in pairs.DefaultIfEmpty(""))
        {
            var parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts is [var role, var group] && role is "viewer" or "supervisor" or "admin" && group.Length > 0)
            {
                roles[group] = Enum.Parse<Role>(role, ignoreCase: true);
            }
            else
            {
                problems.Add(
                    new Problem(
                        "oidcRoles",
                        $"'{Excerpt.Of(pair)}' is not ROLE=GROUP. Write them like admin=it;supervisor=shift-leads."
                    )
                );
            }
        }

        return roles;
    }
}
