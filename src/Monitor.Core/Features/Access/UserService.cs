using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.DependencyInjection;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Access;

/// <summary>Creates and changes users, for the console and for <c>opmon user</c> alike.</summary>
internal sealed class UserService(IServiceScopeFactory scopes, TimeProvider clock)
{
    public static void ThrowIfFailed(IdentityResult result) =>
        InvalidInputException.ThrowIfAny(result.Errors.Select(error => new Problem("", error.Description)));

    /// <summary>A crew that is misspelt would leave someone watching nobody.</summary>
    public static List<string> CrewKeys(MonitorDb db, Role role, IReadOnlyList<string> crews) =>
        crews.Count == 0 ? []
        : role == Role.Admin
            ? throw new InvalidInputException(
                "crews",
                "An administrator sees the whole site, and cannot be limited to crews."
            )
        : [.. crews.Select(SiteCatalog.Load(db).RequireCrew).Select(crew => Names.Key(crew.Value.Name)).Distinct()];

    public Task<IReadOnlyList<UserView>> ListAsync(Actor actor) =>
        InScopeAsync<IReadOnlyList<UserView>>(actor, async (_, db) =>
            (await db.Users.OrderBy(user => user.NormalizedUserName).ToListAsync()).ConvertAll(UserView.From)
        );

    /// <summary>Gives a random password, which is not kept.</summary>
    public Task<string> CreateAsync(Actor actor, UserView user) => InScopeAsync(actor, async (users, db) =>
        {
            InvalidInputException.ThrowIfAny(Names.CheckLabel("name", user.Name.Trim()));
            var password = CredentialStore.NewSecret()[..20];
            ThrowIfFailed(
                await users.CreateAsync(Apply(db, user, new ConsoleUser { UserName = user.Name.Trim() }), password)
            );
            db.Insert(new AuditRow(clock.Now(), actor.Name, $"Created the user {Describe(user)}"));
            return password;
        });

    /// <summary>Gives a new random password, and lifts a lockout.</summary>
    public Task<string> ResetPasswordAsync(Actor actor, string name) => InScopeAsync(actor, async (users, db) =>
        {
            var (user, password) = (await RequireAsync(users, name), CredentialStore.NewSecret()[..20]);
            if (user.PasswordHash is null)
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"{user.UserName} signs in through OpenID Connect, and has no password here."
                );
            }

            (user.PasswordHash, user.LockoutEnd, user.AccessFailedCount) = (
                users.PasswordHasher.HashPassword(user, password),
                null,
                0
            );
            ThrowIfFailed(await users.UpdateSecurityStampAsync(user));
            db.Insert(new AuditRow(clock.Now(), actor.Name, $"Gave a new password to the user '{user.UserName}'"));
            return password;
        });

    public Task ChangeAsync(Actor actor, string name, Func<UserView, UserView> change) =>
        InScopeAsync(actor, async (users, db) =>
        {
            // The transaction takes the write lock, so two administrators cannot each remove the other.
            await using var transaction = await db.Database.BeginTransactionAsync();
            var user = await RequireAsync(users, name);
            var wasAdministrator = user is { Role: Role.Admin, IsDisabled: false };
            ThrowIfFailed(await users.UpdateSecurityStampAsync(Apply(db, change(UserView.From(user)), user)));
            if (wasAdministrator && !await db.Users.AnyAsync(other => other.Role == Role.Admin && !other.IsDisabled))
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"{user.UserName} is the last administrator. Make another one first."
                );
            }

            db.Insert(new AuditRow(clock.Now(), actor.Name, $"Changed the user {Describe(UserView.From(user))}"));
            await transaction.CommitAsync();
            return user;
        });

    private static string Describe(UserView user) =>
        $"'{user.Name.Trim()}': {string.Join(", ", user.Crews.Prepend(user.IsDisabled ? "disabled" : user.IsWallDisplay ? "wall display" : ApiJson.Word(user.Role)))}";

    private static ConsoleUser Apply(MonitorDb db, UserView wanted, ConsoleUser user)
    {
        if (wanted.IsWallDisplay && wanted.Role != Role.Viewer)
        {
            throw new InvalidInputException("role", "A wall display can only be a viewer.");
        }

        (user.Role, user.IsWallDisplay, user.IsDisabled, user.Crews) = (
            wanted.Role,
            wanted.IsWallDisplay,
            wanted.IsDisabled,
            CrewKeys(db, wanted.Role, wanted.Crews)
        );
        return user;
    }

    private static async Task<ConsoleUser> RequireAsync(UserManager<ConsoleUser> users, string name) =>
        await users.FindByNameAsync(name.Trim())
        ?? throw new RefusedException(
            Refusal.NotFound,
            $"There is no user '{Excerpt.Of(name)}'. `opmon user list` names them."
        );

    private async Task<T> InScopeAsync<T>(Actor actor, Func<UserManager<ConsoleUser>, MonitorDb, Task<T>> work)
    {
        actor.Require(Role.Admin);
        await using var scope = scopes.CreateAsyncScope();
        return await work(
            scope.ServiceProvider.GetRequiredService<UserManager<ConsoleUser>>(),
            scope.ServiceProvider.GetRequiredService<MonitorDb>()
        );
    }
}
