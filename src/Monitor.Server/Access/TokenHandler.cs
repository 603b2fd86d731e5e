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
    public static string BearerOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var secret]
        && scheme.Equals(SchemeName, StringComparison.OrdinalIgnoreCase)
            ? secret.Trim()
            : "";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // A browser cannot put a header on a WebSocket, so the hub alone also takes the token from its URL.
        var secret =
            BearerOf(Request) is [_, ..] given ? given
            : Request.Path.StartsWithSegments(HubPath) ? Request.Query["access_token"].ToString()
            : "";
        if (secret.Length == 0 || await credentials.FindTokenAsync(secret) is not { } token)
        {
            return AuthenticateResult.NoResult();
        }

        var identity = new ClaimsIdentity(
            [
                new Claim(ClaimTypes.Name, token.Name),
                new Claim(ClaimTypes.Role, token.Role.ToString()),
                new Claim(SignInValidator.TokenClaim, Convert.ToHexString(token.SecretHash)),
            ],
            SchemeName
        );
        identity.AddClaims(token.Crews.Select(crew => new Claim(Actor.CrewClaim, crew)));
        return AuthenticateResult.Success(new AuthenticationTicket(new ClaimsPrincipal(identity), SchemeName));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = SchemeName;
        return Results
            .Problem(
                statusCode: 401,
                detail: "Send a valid token as 'Authorization: Bearer TOKEN'. `opmon token create` prints one."
            )
            .ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        Results
            .Problem(
                statusCode: 403,
                detail: "This token's role does not allow that. `opmon token create` prints one with a higher role."
            )
            .ExecuteAsync(Context);
}
