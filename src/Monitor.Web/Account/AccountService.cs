using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Web.Account;

/// <summary>Signing in and out. These set cookies, so only statically rendered pages call them.</summary>
internal sealed class AccountService(
    UserManager<ConsoleUser> users,
    SignInManager<ConsoleUser> signIn,
    SiteInfo site,
    TimeProvider clock,
    AuditLog audit
)
{
    public const string DemoUser = "demo";

    public async Task SignInAsync(string name, string password) => await SignInAsync(await CheckAsync(name, password));

    /// <summary>Someone from the provider must come through it again each day, so that leaving the company ends their access.</summary>
    public Task SignInAsync(ConsoleUser user)
    {
        audit.Record(user.UserName!, "Signed in");
        var days =
            user.IsWallDisplay ? 365
            : user.PasswordHash is null ? 1
            : 14;
        return signIn.SignInAsync(
            user,
            new AuthenticationProperties
            {
                IsPersistent = true,
                AllowRefresh = user.PasswordHash is not null,
                ExpiresUtc = clock.GetUtcNow().AddDays(days),
            }
        );
    }

    /// <summary>Signs their other browsers out.</summary>
    public async Task ChangePasswordAsync(Actor actor, string current, string wanted)
    {
        if (actor.IsWallDisplay)
        {
            throw new RefusedException(
                Refusal.Forbidden,
                "Only an administrator can change a wall display's password."
            );
        }

        if (await users.FindByNameAsync(actor.Name) is { PasswordHash: null })
        {
            throw new RefusedException(Refusal.Forbidden, "You use single sign-on. Change your password there.");
        }

        var user = await CheckAsync(actor.Name, current);
        UserService.ThrowIfFailed(await users.ChangePasswordAsync(user, current, wanted));
        audit.Record(actor.Name, "Changed their password");
        await SignInAsync(user);
    }

    public async Task EnterDemoAsync()
    {
        if (!site.IsDemo || await users.FindByNameAsync(DemoUser) is not { } user)
        {
            throw new RefusedException(
                Refusal.Forbidden,
                "This server is not a demo. Sign in with your name and password."
            );
        }

        await signIn.SignInAsync(user, isPersistent: false);
    }

    public Task SignOutAsync() => signIn.SignOutAsync();

    private async Task<ConsoleUser> CheckAsync(string name, string password)
    {
        var user = Names.CheckLabel("", name.Trim()).Any() ? null : await users.FindByNameAsync(name.Trim());
        var result = user is { IsDisabled: false }
            ? await signIn.CheckPasswordSignInAsync(user, password, lockoutOnFailure: true)
            : SignInResult.Failed;

        // A name that is nobody's is not kept: it is often a password in the wrong field.
        if (!result.Succeeded)
        {
            audit.Record(user?.UserName ?? "unknown", result.IsLockedOut ? "Was locked out" : "Failed to sign in");
        }

        return result.Succeeded
            ? user!
            : throw new RefusedException(
                Refusal.Forbidden,
                result.IsLockedOut ? "Too many wrong passwords. Try again in 5 minutes." : "Wrong name or password."
            );
    }
}
