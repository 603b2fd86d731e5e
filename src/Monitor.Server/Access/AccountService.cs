using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using OperatorMonitor.Server.Privacy;

namespace OperatorMonitor.Server.Access;

internal sealed class RoleClaims(UserManager<ConsoleUser> users, IOptions<IdentityOptions> options) : UserClaimsPrincipalFactory<ConsoleUser>(users, options)
{
    protected override async Task<ClaimsIdentity> GenerateClaimsAsync(ConsoleUser user)
    {
        var identity = await base.GenerateClaimsAsync(user);
        identity.AddClaim(new Claim(ClaimTypes.Role, user.Role.ToString()));
        identity.AddClaims(user.Crews.Select(crew => new Claim(Actor.CrewClaim, crew)));
        if (user.IsWallDisplay)
            identity.AddClaim(new Claim(Actor.WallClaim, "true"));
        return identity;
    }
}

/// <summary>The secret of the link that creates the first administrator. It lives in memory, and works only while there is no user.</summary>
internal sealed class SetupToken
{
    public string Value { get; } = CredentialStore.NewSecret();
}

internal sealed class AccountService(MonitorDb db, UserManager<ConsoleUser> users, SignInManager<ConsoleUser> signIn, SetupToken setup, ISite site, TimeProvider clock, AuditLog audit) : IAccounts
{
    public const string DemoUser = "demo";

    public async Task<bool> NeedsFirstAdministratorAsync() => !await db.Users.AnyAsync();

    public bool IsSetupToken(string? token) => CryptographicOperations.FixedTimeEquals(CredentialStore.Hash(token ?? ""), CredentialStore.Hash(setup.Value));

    public async Task CreateFirstAdministratorAsync(string? token, string name, string password)
    {
        InvalidInputException.ThrowIfAny(Names.CheckLabel("Name", name.Trim()));
        var user = new ConsoleUser { UserName = name.Trim(), Role = Role.Admin };

        // The transaction takes the write lock, so two people with the link cannot both be first.
        await using (var transaction = await db.Database.BeginTransactionAsync())
        {
            if (!IsSetupToken(token) || !await NeedsFirstAdministratorAsync())
                throw new RefusedException(Refusal.Forbidden, "This link has been used, or the server has restarted since it was printed.");
            UserService.ThrowIfFailed(await users.CreateAsync(user, password));
            await transaction.CommitAsync();
        }

        await SignInAsync(user);
    }

    public async Task SignInAsync(string name, string password) => await SignInAsync(await CheckAsync(name, password));

    /// <summary>Someone from the provider must come through it again each day, so that leaving the company ends their access.</summary>
    public Task SignInAsync(ConsoleUser user)
    {
        audit.Note(user.UserName!, "Signed in");
        var days = user.IsWallDisplay ? 365 : user.PasswordHash is null ? 1 : 14;
        return signIn.SignInAsync(user, new AuthenticationProperties { IsPersistent = true, AllowRefresh = user.PasswordHash is not null, ExpiresUtc = clock.GetUtcNow().AddDays(days) });
    }

    public async Task ChangePasswordAsync(Actor actor, string current, string wanted)
    {
        if (actor.IsWallDisplay)
            throw new RefusedException(Refusal.Forbidden, "Only an administrator can change a wall display's password.");
        if (await users.FindByNameAsync(actor.Name) is { PasswordHash: null })
            throw new RefusedException(Refusal.Forbidden, "You use single sign-on. Change your password there.");
        var user = await CheckAsync(actor.Name, current);
        UserService.ThrowIfFailed(await users.ChangePasswordAsync(user, current, wanted));
        audit.Note(actor.Name, "Changed their password");
        await SignInAsync(user);
    }

    public async Task EnterDemoAsync()
    {
        if (!site.IsDemo || await users.FindByNameAsync(DemoUser) is not { } user)
            throw new RefusedException(Refusal.Forbidden, "This server is not a demo. Sign in with your name and password.");
        await signIn.SignInAsync(user, isPersistent: false);
    }

    public Task SignOutAsync() => signIn.SignOutAsync();

    private async Task<ConsoleUser> CheckAsync(string name, string password)
    {
        var user = Names.CheckLabel("", name.Trim()).Any() ? null : await users.FindByNameAsync(name.Trim());
        var result = user is { IsDisabled: false } ? await signIn.CheckPasswordSignInAsync(user, password, lockoutOnFailure: true) : SignInResult.Failed;

        // A name that is nobody's is not kept: it is often a password in the wrong field.
        if (!result.Succeeded)
            audit.Note(user?.UserName ?? "unknown", result.IsLockedOut ? "Was locked out" : "Failed to sign in");
        return result.Succeeded ? user! : throw new RefusedException(Refusal.Forbidden, result.IsLockedOut ? "Too many wrong passwords. Try again in 5 minutes." : "Wrong name or password.");
    }
}
