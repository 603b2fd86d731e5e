using System.Security.Claims;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Server.Access;

/// <summary>Whether a sign-in still stands. It is asked on each request, and every two seconds for open pages and hub connections.</summary>
internal sealed class SignInValidator(Database database)
{
    public const string TokenClaim = "token";
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private static readonly string StampClaim = new ClaimsIdentityOptions().SecurityStampClaimType;

    public async Task<bool> IsValidAsync(ClaimsPrincipal user)
    {
        var (id, stamp, token) = (
            user.FindFirstValue(ClaimTypes.NameIdentifier),
            user.FindFirstValue(StampClaim),
            user.FindFirstValue(TokenClaim) is { } hex ? Convert.FromHexString(hex) : null
        );
        try
        {
            await using var db = database.Connect();
            return token is null
                ? await db.Users.AnyAsync(row => row.Id == id && row.SecurityStamp == stamp)
                : await db.ApiTokens.AnyAsync(row => row.SecretHash == token);
        }
        catch (Exception error) when (database.IsStoreFault(error))
        {
            // A failing store must not sign out the very screens that show its alarm.
            return true;
        }
    }
}
