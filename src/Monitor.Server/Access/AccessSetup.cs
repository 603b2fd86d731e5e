using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Storage.Postgres;
using OperatorMonitor.Web.Account;

namespace OperatorMonitor.Server.Access;

/// <summary>People sign in to the console with a cookie. The API and the hub take tokens only, so no other site can ride on that cookie.</summary>
internal static class AccessSetup
{
    public static void AddAccess(
        this IServiceCollection services,
        DataFolder folder,
        Database database,
        ServerSettings settings
    )
    {
        // Kept keys mean that a restart signs nobody out.
        services.AddDataProtection().SetApplicationName("opmon").PersistKeysToFileSystem(folder.Keys);
        if (database is PostgresDatabase shared)
        {
            services.Configure<KeyManagementOptions>(keys => keys.XmlRepository = new KeysInDatabase(shared));
        }

        var authentication = services
            .AddAuthentication(IdentityConstants.ApplicationScheme)
            .AddScheme<AuthenticationSchemeOptions, TokenHandler>(TokenHandler.SchemeName, null);
        authentication.AddIdentityCookies();
        if (settings.Oidc is { } oidc)
        {
            authentication.AddSingleSignOn(oidc);
        }

        // Cookies ignore the port, so a demo needs its own names beside a real server.
        var cookiePrefix = settings.IsDemo ? "opmon-demo" : "opmon";
        services.AddAntiforgery(antiforgery => antiforgery.Cookie.Name = $"{cookiePrefix}-form");
        services.ConfigureApplicationCookie(cookie =>
            (cookie.Cookie.Name, cookie.LoginPath, cookie.AccessDeniedPath) = (cookiePrefix, "/sign-in", "/")
        );
        services.ConfigureApplicationCookie(cookie =>
            cookie.Events.OnValidatePrincipal = async context =>
            {
                if (
                    !await context
                        .HttpContext.RequestServices.GetRequiredService<SignInValidator>()
                        .IsValidAsync(context.Principal!)
                )
                {
                    context.RejectPrincipal();
                }
            }
        );
        services.AddSingleton<SignInValidator>().AddScoped<AuthenticationStateProvider, RevalidatingSignInProvider>();
        services
            .AddAuthorizationBuilder()
            .SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build());
        services.AddCascadingAuthenticationState();
        services.AddUsers().AddSignInManager().AddClaimsPrincipalFactory<RoleClaims>();
        services
            .AddSingleton<CredentialStore>()
            .AddSingleton<SetupToken>()
            .AddScoped<AccountService>()
            .AddScoped<FirstAdministratorService>();
    }

    public static IdentityBuilder AddUsers(this IServiceCollection services) =>
        services
            .AddSingleton<UserService>()
            .AddScoped(provider => provider.GetRequiredService<Database>().Connect())
            .AddIdentityCore<ConsoleUser>(identity =>
            {
                // Length makes a password strong; rules on its make-up do not. Names may be in any script.
                identity.Password = new PasswordOptions
                {
                    RequiredLength = 12,
                    RequireDigit = false,
                    RequireLowercase = false,
                    RequireUppercase = false,
                    RequireNonAlphanumeric = false,
                };
                identity.User.AllowedUserNameCharacters = "";
            })
            .AddEntityFrameworkStores<MonitorDb>();

    public static TBuilder RequireToken<TBuilder>(this TBuilder endpoint, Role role)
        where TBuilder : IEndpointConventionBuilder =>
        endpoint.RequireAuthorization(policy =>
            policy
                .AddAuthenticationSchemes(TokenHandler.SchemeName)
                .RequireAssertion(context => Actor.Of(context.User)?.Is(role) == true)
        );

    public static Actor AsActor(this System.Security.Claims.ClaimsPrincipal user) =>
        Actor.Of(user) ?? throw new RefusedException(Refusal.Forbidden, "Sign in first.");
}
