using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Access;

/// <summary>Signs programs in by bearer token.</summary>
internal sealed class TokenHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder,
    CredentialStore credentials
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Bearer";
    public const string HubPath = "/hubs/monitor";

    /// <summary>Empty if the request has none.</summary>
    public static string BearerOf(HttpRequest request)
    {
        var parts = request.Headers.Authorization.ToString().Split(' ', 2);
        var isBearer = parts.Length == 2 && parts[0].Equals(SchemeName, StringComparison.OrdinalIgnoreCase);
        return isBearer ? parts[1].Trim() : "";
    }

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var secret = FindSecret();
        if (secret.Length == 0)
        {
            return AuthenticateResult.NoResult();
        }

        var token = await credentials.FindTokenAsync(secret);
        if (token is null)
        {
            return AuthenticateResult.NoResult();
        }

        var identity = new ClaimsIdentity(SchemeName);
        identity.AddClaim(new Claim(ClaimTypes.Name, token.Name));
        identity.AddClaim(new Claim(ClaimTypes.Role, token.Role.ToString()));
        identity.AddClaim(new Claim(SignInValidator.TokenClaim, Convert.ToHexString(token.SecretHash)));
        identity.AddClaims(token.Crews.Select(crew => new Claim(Actor.CrewClaim, crew)));
        var ticket = new AuthenticationTicket(new ClaimsPrincipal(identity), SchemeName);
        return AuthenticateResult.Success(ticket);
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = SchemeName;
        return RefuseAsync(
            StatusCodes.Status401Unauthorized,
            "Send a valid token as 'Authorization: Bearer TOKEN'. `opmon token create` prints one."
        );
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        RefuseAsync(
            StatusCodes.Status403Forbidden,
            "This token's role does not allow that. `opmon token create` prints one with a higher role."
        );

    /// <summary>Empty if the request has none.</summary>
    private string FindSecret()
    {
        var fromHeader = BearerOf(Request);
        if (fromHeader.Length > 0)
        {
            return fromHeader;
        }

        // A browser cannot put a header on a WebSocket, so the hub alone also takes the token from its URL.
        return Request.Path.StartsWithSegments(HubPath) ? Request.Query["access_token"].ToString() : "";
    }

    private Task RefuseAsync(int statusCode, string detail) =>
        Results.Problem(detail, statusCode: statusCode).ExecuteAsync(Context);
}
