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

/// <summary>OpenID Connect. Those who come through it get a user here, so that they can be disabled like any other.</summary>
internal static class SingleSignOn
{
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    public static void AddSingleSignOn(this AuthenticationBuilder authentication, OidcSettings settings) =>
        authentication.AddOpenIdConnect(oidc =>
        {
            (oidc.Authority, oidc.ClientId, oidc.ClientSecret, oidc.RequireHttpsMetadata) = (
                settings.Authority.OriginalString,
                settings.ClientId,
                settings.ClientSecret,
                !settings.Authority.IsLoopback
            );
            (oidc.SignInScheme, oidc.MapInboundClaims) = (IdentityConstants.ExternalScheme, false);

            // The answer comes as a redirect and not a post, so these cookies need not travel with other sites' requests.
            (oidc.ResponseType, oidc.ResponseMode) = ("code", "query");
            foreach (var cookie in (CookieBuilder[])[oidc.NonceCookie, oidc.CorrelationCookie])
            {
                (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
            }

            oidc.Events.OnTicketReceived = async ticket =>
            {
                ticket.HandleResponse();
                ticket.Response.Redirect(
                    $"{ticket.Request.PathBase}/{(await SignInAsync(ticket.HttpContext.RequestServices, ticket.Principal!, settings) is { } fault ? $"sign-in?refused={fault}" : "")}"
                );
            };
            oidc.Events.OnRemoteFailure = failure =>
            {
                failure.HandleResponse();
                Fail(failure.HttpContext, failure.Failure);
                return Task.CompletedTask;
            };
        });

    public static void MapSingleSignOn(this WebApplication app) =>
        app.MapGet("/sign-in/provider", async (HttpContext http) =>
            {
                try
                {
                    await http.ChallengeAsync(Scheme);
                }
                catch (InvalidOperationException error)
                {
                    Fail(http, error);
                }
            })
            .AllowAnonymous()
            .ExcludeFromDescription();

    private static void Fail(HttpContext http, Exception? error)
    {
        http.RequestServices.GetRequiredService<ILogger<OidcSettings>>()
            .LogWarning("A sign-in through OpenID Connect failed: {Cause}", error?.GetBaseException().Message);
        http.Response.Redirect($"{http.Request.PathBase}/sign-in?refused=provider");
    }

    /// <summary>Null when signed in; otherwise a word that the sign-in page explains.</summary>
    private static async Task<string?> SignInAsync(
        IServiceProvider services,
        ClaimsPrincipal outside,
        OidcSettings settings
    )
    {
        var users = services.GetRequiredService<UserManager<ConsoleUser>>();
        var login = new UserLoginInfo(settings.Authority.AbsoluteUri, outside.FindFirstValue("sub")!, null);
        var role = outside
            .FindAll(settings.RoleClaim)
            .Max(claim => settings.Roles.TryGetValue(claim.Value, out var mapped) ? mapped : (Role?)null);
        var user = await users.FindByLoginAsync(login.LoginProvider, login.ProviderKey);
        if (user is not null && user.Role != role)
        {
            (user.Role, user.Crews) = (role ?? Role.Viewer, role == Role.Admin ? [] : user.Crews);
            await users.UpdateSecurityStampAsync(user);
        }

        if (role is null || user is { IsDisabled: true })
        {
            return "role";
        }

        if (user is null)
        {
            // Never joined to an existing user by name: at many providers people choose their own.
            user = new ConsoleUser
            {
                UserName = (
                    outside.FindFirstValue("preferred_username") ?? outside.FindFirstValue("email") ?? login.ProviderKey
                ).Trim(),
                Role = role.Value,
            };
            await using var transaction = await services
                .GetRequiredService<MonitorDb>()
                .Database.BeginTransactionAsync();
            if (
                Names.CheckLabel("", user.UserName).Any()
                || !(await users.CreateAsync(user)).Succeeded
                || !(await users.AddLoginAsync(user, login)).Succeeded
            )
            {
                return "name";
            }

            await transaction.CommitAsync();
        }

        await services.GetRequiredService<AccountService>().SignInAsync(user);
        return null;
    }
}
