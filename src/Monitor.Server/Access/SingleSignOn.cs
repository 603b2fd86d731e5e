using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Web.Account;

namespace OperatorMonitor.Server.Access;

/// <summary>
/// OpenID Connect. Those who come through it get a user here, so that they can be disabled like any other.
/// </summary>
internal static class SingleSignOn
{
    // Why a sign-in was refused. The sign-in page explains each of these words.
    private const string ProviderFailed = "provider";
    private const string NoAccess = "role";
    private const string NameUnusable = "name";

    public static void AddSingleSignOn(this AuthenticationBuilder authentication, OidcSettings settings) =>
        authentication.AddOpenIdConnect(oidc =>
        {
            oidc.Authority = settings.Authority.OriginalString;
            oidc.ClientId = settings.ClientId;
            oidc.ClientSecret = settings.ClientSecret;
            oidc.RequireHttpsMetadata = !settings.Authority.IsLoopback;
            oidc.SignInScheme = IdentityConstants.ExternalScheme;
            oidc.MapInboundClaims = false;

            // The answer comes as a redirect and not a post, so the cookies need not travel with other sites' requests.
            oidc.ResponseType = "code";
            oidc.ResponseMode = "query";
            KeepToThisSite(oidc.NonceCookie);
            KeepToThisSite(oidc.CorrelationCookie);

            oidc.Events.OnTicketReceived = ticket => OnTicketReceivedAsync(ticket, settings);
            oidc.Events.OnRemoteFailure = OnRemoteFailureAsync;
        });

    public static void MapSingleSignOn(this WebApplication app) =>
        app.MapGet("/sign-in/provider", RedirectToProviderAsync).AllowAnonymous().ExcludeFromDescription();

    private static void KeepToThisSite(CookieBuilder cookie)
    {
        cookie.SameSite = SameSiteMode.Lax;
        cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
    }

    private static async Task RedirectToProviderAsync(HttpContext http)
    {
        try
        {
            await http.ChallengeAsync(OpenIdConnectDefaults.AuthenticationScheme);
        }
        catch (InvalidOperationException error)
        {
            ReportProviderFailure(http, error);
        }
    }

    private static async Task OnTicketReceivedAsync(TicketReceivedContext ticket, OidcSettings settings)
    {
        ticket.HandleResponse();
        var refusal = await SignInAsync(ticket.HttpContext.RequestServices, ticket.Principal!, settings);
        if (refusal is not null)
        {
            RedirectToSignInPage(ticket.HttpContext, refusal);
            return;
        }

        ticket.Response.Redirect($"{ticket.Request.PathBase}/");
    }

    private static Task OnRemoteFailureAsync(RemoteFailureContext failure)
    {
        failure.HandleResponse();
        ReportProviderFailure(failure.HttpContext, failure.Failure);
        return Task.CompletedTask;
    }

    private static void ReportProviderFailure(HttpContext http, Exception? error)
    {
        var log = http.RequestServices.GetRequiredService<ILogger<OidcSettings>>();
        log.LogWarning("A sign-in through OpenID Connect failed: {Cause}", error?.GetBaseException().Message);
        RedirectToSignInPage(http, ProviderFailed);
    }

    private static void RedirectToSignInPage(HttpContext http, string refusal) =>
        http.Response.Redirect($"{http.Request.PathBase}/sign-in?refused={refusal}");

    /// <summary>Null when signed in; otherwise the word for why not.</summary>
    private static async Task<string?> SignInAsync(
        IServiceProvider services,
        ClaimsPrincipal external,
        OidcSettings settings
    )
    {
        var users = services.GetRequiredService<UserManager<ConsoleUser>>();
        var login = new UserLoginInfo(
            settings.Authority.AbsoluteUri,
            external.FindFirstValue("sub")!,
            providerDisplayName: null
        );
        var role = HighestRole(external, settings);
        var user = await users.FindByLoginAsync(login.LoginProvider, login.ProviderKey);
        if (user is not null)
        {
            await UpdateRoleAsync(users, user, role);
        }

        if (role is null || user is { IsDisabled: true })
        {
            return NoAccess;
        }

        if (user is null)
        {
            // Never joined to an existing user by name: at many providers people choose their own.
            user = new ConsoleUser { UserName = NameOf(external, login), Role = role.Value };
            var isCreated = await TryCreateAsync(services.GetRequiredService<MonitorDb>(), users, user, login);
            if (!isCreated)
            {
                return NameUnusable;
            }
        }

        await services.GetRequiredService<AccountService>().SignInAsync(user);
        return null;
    }

    /// <summary>Null if none of their claims is mapped to a role.</summary>
    private static Role? HighestRole(ClaimsPrincipal external, OidcSettings settings)
    {
        Role? RoleOf(Claim claim) => settings.Roles.TryGetValue(claim.Value, out var role) ? role : null;

        return external.FindAll(settings.RoleClaim).Max(RoleOf);
    }

    /// <summary>A changed role ends the user's other sign-ins. So does having no role any more.</summary>
    private static async Task UpdateRoleAsync(UserManager<ConsoleUser> users, ConsoleUser user, Role? role)
    {
        var isUnchanged = role is not null && role == user.Role;
        if (isUnchanged)
        {
            return;
        }

        user.Role = role ?? Role.Viewer;
        if (role == Role.Admin)
        {
            // An administrator sees the whole site.
            user.Crews = [];
        }

        await users.UpdateSecurityStampAsync(user);
    }

    private static string NameOf(ClaimsPrincipal external, UserLoginInfo login)
    {
        var name = external.FindFirstValue("preferred_username")
            ?? external.FindFirstValue("email")
            ?? login.ProviderKey;
        return name.Trim();
    }

    /// <summary>Stores the user together with their login, or neither.</summary>
    private static async Task<bool> TryCreateAsync(
        MonitorDb db,
        UserManager<ConsoleUser> users,
        ConsoleUser user,
        UserLoginInfo login
    )
    {
        await using var transaction = await db.Database.BeginTransactionAsync();
        var nameProblems = Names.CheckLabel("", user.UserName!);
        if (nameProblems.Any())
        {
            return false;
        }

        var created = await users.CreateAsync(user);
        if (!created.Succeeded)
        {
            return false;
        }

        var linked = await users.AddLoginAsync(user, login);
        if (!linked.Succeeded)
        {
            return false;
        }

        await transaction.CommitAsync();
        return true;
    }
}
