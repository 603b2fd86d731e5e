using System.Security.Claims;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server;
using Microsoft.AspNetCore.Identity;

namespace OperatorMonitor.Server.Access;

/// <summary>Whether a sign-in still stands. It is asked on each request, and every two seconds for open pages and hub connections.</summary>
internal sealed class SignInValidator(Database database)
{
    public const string TokenClaim = "token";
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private static readonly string StampClaim = new ClaimsIdentityOptions().SecurityStampClaimType;

    public async Task<bool> IsValidAsync(ClaimsPrincipal user)
    {
        var (id, stamp, token) = (user.FindFirstValue(ClaimTypes.NameIdentifier), user.FindFirstValue(StampClaim), user.FindFirstValue(TokenClaim) is { } hex ? Convert.FromHexString(hex) : null);
        try
        {
            await using var db = database.Connect();
            return token is null ? await db.Users.AnyAsync(row => row.Id == id && row.SecurityStamp == stamp) : await db.ApiTokens.AnyAsync(row => row.SecretHash == token);
        }
        catch (Exception error) when (Database.StoreFault(error) is not null)
        {
            // A failing store must not sign out the very screens that show its alarm.
            return true;
        }
    }
}

internal sealed class RevalidatingSignInProvider(SignInValidator watch, ILoggerFactory logs) : RevalidatingServerAuthenticationStateProvider(logs)
{
    protected override TimeSpan RevalidationInterval => SignInValidator.Interval;

    protected override Task<bool> ValidateAuthenticationStateAsync(AuthenticationState authenticationState, CancellationToken cancellationToken) => watch.IsValidAsync(authenticationState.User);
}
