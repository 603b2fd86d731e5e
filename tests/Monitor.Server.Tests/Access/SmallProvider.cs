using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace OperatorMonitor.Server.Tests.Access;

/// <summary>A provider on loopback that speaks the code flow, and vouches for one person without asking anything.</summary>
internal sealed class SmallProvider : IAsyncDisposable
{
    private readonly RsaSecurityKey key = NewKey();
    private readonly WebApplication app;

    private SmallProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        app = builder.Build();
        app.MapGet("/.well-known/openid-configuration", Describe);
        app.MapGet("/keys", ListKeys);
        app.MapGet("/authorize", Authorize);
        app.MapPost("/token", IssueAsync);
    }

    public Dictionary<string, object> Claims { get; private set; } = [];

    /// <summary>Whether it signs with another key than the one that it publishes.</summary>
    public bool Forges { get; set; }

    /// <summary>An opmon.json for a site that uses it.</summary>
    public string Settings =>
        $$"""{"urls":"127.0.0.1:0","mqtt":"127.0.0.1:0","oidcAuthority":"{{Url}}","oidcClientId":"opmon","oidcClientSecret":"secret","oidcRoles":"supervisor=leads; viewer=staff"}""";

    private string Url => app.Urls.Single();

    public static async Task<SmallProvider> StartAsync()
    {
        var provider = new SmallProvider();
        await provider.app.StartAsync();
        return provider;
    }

    public void SetPerson(string subject, string name, params string[] groups) =>
        Claims = new()
        {
            ["sub"] = subject,
            ["preferred_username"] = name,
            ["groups"] = groups,
        };

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static RsaSecurityKey NewKey() => new(RSA.Create(2048)) { KeyId = "one" };

    private static IResult Authorize(HttpRequest request) =>
        Results.Redirect(
            $"{request.Query["redirect_uri"]}?state={request.Query["state"]}&code={request.Query["nonce"]}"
        );

    private object Describe() =>
        new
        {
            issuer = Url,
            authorization_endpoint = $"{Url}/authorize",
            token_endpoint = $"{Url}/token",
            jwks_uri = $"{Url}/keys",
        };

    private object ListKeys()
    {
        var modulus = Base64UrlEncoder.Encode(key.Rsa.ExportParameters(false).Modulus);
        return new
        {
            keys = new[]
            {
                new
                {
                    kty = "RSA",
                    kid = key.KeyId,
                    e = "AQAB",
                    n = modulus,
                },
            },
        };
    }

    private async Task<IResult> IssueAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        if (form["client_secret"] != "secret")
        {
            return Results.Unauthorized();
        }

        var token = new SecurityTokenDescriptor
        {
            Issuer = Url,
            Audience = "opmon",
            Claims = new Dictionary<string, object>(Claims) { ["nonce"] = form["code"].ToString() },
            SigningCredentials = new SigningCredentials(Forges ? NewKey() : key, SecurityAlgorithms.RsaSha256),
        };
        return Results.Json(
            new
            {
                token_type = "Bearer",
                access_token = "unused",
                id_token = new JsonWebTokenHandler().CreateToken(token),
            }
        );
    }
}
