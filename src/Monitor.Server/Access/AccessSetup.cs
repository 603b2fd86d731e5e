using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Accounts;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Storage.Postgres;
using OperatorMonitor.Web.Account;

namespace OperatorMonitor.Server.Access;

/// <summary>Marks a route with a role that its token must have. A route in a group may have several.</summary>
internal sealed record RequiredRole(Role Role);

/// <summary>
/// People sign in to the console with a cookie. The API and the hub take tokens only, so no other site can ride on
/// that cookie.
/// </summary>
internal static class AccessSetup
{
    public static void AddAccess(
        this IServiceCollection services,
        DataFolder folder,
        Database database,
        ServerSettings settings
    )
    {
        AddPersistentKeys(services, folder, database);
        AddSignInSchemes(services, settings);
        ConfigureCookies(services, settings);
        AddSignInChecks(services);
        AddAccounts(services);
    }

    public static IdentityBuilder AddUsers(this IServiceCollection services)
    {
        services.AddSingleton<UserService>();
        services.AddScoped(provider => provider.GetRequiredService<Database>().Connect());
        return services.AddIdentityCore<ConsoleUser>(SetNameAndPasswordRules).AddEntityFrameworkStores<MonitorDb>();
    }

    public static TBuilder RequireToken<TBuilder>(this TBuilder endpoint, Role role)
        where TBuilder : IEndpointConventionBuilder =>
        endpoint
            .WithMetadata(new RequiredRole(role))
            .RequireAuthorization(policy =>
            {
                policy.AddAuthenticationSchemes(TokenHandler.SchemeName);
                policy.RequireAssertion(context => Actor.Of(context.User) is { } actor && actor.Is(role));
            });

    public static Actor AsActor(this ClaimsPrincipal user) =>
        Actor.Of(user) ?? throw new RefusedException(Refusal.Forbidden, "Sign in first.");

    /// <summary>The keys that protect cookies are kept, so that a restart signs nobody out.</summary>
    private static void AddPersistentKeys(IServiceCollection services, DataFolder folder, Database database)
    {
        services.AddDataProtection().SetApplicationName("opmon").PersistKeysToFileSystem(folder.Keys);
        if (database is PostgresDatabase shared)
        {
            services.Configure<KeyManagementOptions>(keys => keys.XmlRepository = new KeysInDatabase(shared));
        }
    }

    private static void AddSignInSchemes(IServiceCollection services, ServerSettings settings)
    {
        var authentication = services.AddAuthentication(IdentityConstants.ApplicationScheme);
        authentication.AddScheme<AuthenticationSchemeOptions, TokenHandler>(
            TokenHandler.SchemeName,
            configureOptions: null
        );
        authentication.AddIdentityCookies();
        if (settings.Oidc is { } oidc)
        {
            authentication.AddSingleSignOn(oidc);
        }
    }

    private static void ConfigureCookies(IServiceCollection services, ServerSettings settings)
    {
        // Cookies ignore the port, so a demo needs its own names beside a real server.
        var cookiePrefix = settings.IsDemo ? "opmon-demo" : "opmon";
        services.AddAntiforgery(antiforgery => antiforgery.Cookie.Name = $"{cookiePrefix}-form");
        services.ConfigureApplicationCookie(options =>
        {
            options.Cookie.Name = cookiePrefix;
            options.LoginPath = "/sign-in";
            options.AccessDeniedPath = "/";
            options.Events.OnValidatePrincipal = RejectIfRevokedAsync;
        });
    }

    private static async Task RejectIfRevokedAsync(CookieValidatePrincipalContext context)
    {
        var validator = context.HttpContext.RequestServices.GetRequiredService<SignInValidator>();
        var isValid = await validator.IsValidAsync(context.Principal!);
        if (!isValid)
        {
            context.RejectPrincipal();
        }
    }

    private static void AddSignInChecks(IServiceCollection services)
    {
        services.AddSingleton<SignInValidator>();
        services.AddScoped<AuthenticationStateProvider, RevalidatingSignInProvider>();

        // An endpoint that says nothing about access is closed to strangers.
        var signedIn = new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build();
        services.AddAuthorizationBuilder().SetFallbackPolicy(signedIn);
        services.AddCascadingAuthenticationState();
    }

    private static void AddAccounts(IServiceCollection services)
    {
        services.AddUsers().AddSignInManager().AddClaimsPrincipalFactory<RoleClaims>();
        services.AddSingleton<CredentialStore>();
        services.AddSingleton<SetupToken>();
        services.AddScoped<AccountService>();
        services.AddScoped<FirstAdministratorService>();
    }

    private static void SetNameAndPasswordRules(IdentityOptions identity)
    {
        // Length makes a password strong; rules on its make-up do not.
        identity.Password = new PasswordOptions
        {
            RequiredLength = 12,
            RequireDigit = false,
            RequireLowercase = false,
            RequireUppercase = false,
            RequireNonAlphanumeric = false,
        };

        // Empty allows every character, so that names may be in any script.
        identity.User.AllowedUserNameCharacters = "";
    }
}
