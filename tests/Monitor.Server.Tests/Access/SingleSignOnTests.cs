using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Tests.Access;

/// <summary>Against a small provider on loopback that speaks the code flow.</summary>
public class SingleSignOnTests : SiteTest
{
    private static readonly Actor Admin = new("test", Role.Admin);
    private readonly RsaSecurityKey key = new(RSA.Create(2048)) { KeyId = "one" };
    private Dictionary<string, object> claims = [];
    private RsaSecurityKey? forgery;

    [Fact]
    public async Task Groups_give_roles_and_nobody_else_gets_in()
    {
        await using var provider = await StartProviderAsync();
        Clock.SetUtcNow(DateTimeOffset.UtcNow);
        await RestartWithAsync(
            $$"""{"urls":"127.0.0.1:0","mqtt":"127.0.0.1:0","oidcAuthority":"{{provider.Urls.Single()}}","oidcClientId":"opmon","oidcClientSecret":"secret","oidcRoles":"supervisor=leads; viewer=staff"}"""
        );
        await Host.Get<UserService>().CreateAsync(Admin, new UserView("Sam", Role.Admin));

        using var first = await SignInAsync("1", "jo", "staff", "leads");
        Assert.Contains("a supervisor", await first.GetStringAsync("account"));
        using var demoted = await SignInAsync("1", "jo", "staff");
        Assert.Contains("a viewer", await demoted.GetStringAsync("account"));
        Assert.Contains("<h1>Sign in", await first.GetStringAsync("account"));

        await Host.Get<UserService>().ChangeAsync(Admin, "jo", user => user with { IsDisabled = true });
        await RefusedAsync("has no access", "1", "jo", "staff");
        await RefusedAsync("has no access", "2", "kim", "visitors");
        await RefusedAsync("is taken here", "3", "sam", "staff");
        forgery = new RsaSecurityKey(RSA.Create(2048)) { KeyId = "one" };
        await RefusedAsync("did not confirm", "4", "lee", "leads");
        Assert.Equal(["jo", "Sam"], (await Host.Get<UserService>().ListAsync(Admin)).Select(user => user.Name));
    }

    private async Task RefusedAsync(string message, string subject, string name, string group)
    {
        using var browser = await SignInAsync(subject, name, group);
        Assert.Contains("<h1>Sign in", await browser.GetStringAsync("account"));
        Assert.Contains(message, await browser.GetStringAsync("sign-in/provider"));
    }

    private async Task<HttpClient> SignInAsync(string subject, string name, params string[] groups)
    {
        claims = new()
        {
            ["sub"] = subject,
            ["preferred_username"] = name,
            ["groups"] = groups,
        };
        var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Api.Site };
        await browser.GetStringAsync("sign-in/provider");
        return browser;
    }

    private async Task<WebApplication> StartProviderAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        var app = builder.Build();
        string At(string path) => app.Urls.Single() + path;
        app.MapGet("/.well-known/openid-configuration", () => new
            {
                issuer = At(""),
                authorization_endpoint = At("/authorize"),
                token_endpoint = At("/token"),
                jwks_uri = At("/keys"),
            });
        app.MapGet("/keys", () => new
            {
                keys = new[]
                {
                    new
                    {
                        kty = "RSA",
                        kid = key.KeyId,
                        e = "AQAB",
                        n = Base64UrlEncoder.Encode(key.Rsa.ExportParameters(false).Modulus),
                    },
                },
            });
        app.MapGet("/authorize", (HttpRequest request) =>
            Results.Redirect(
                $"{request.Query["redirect_uri"]}?state={request.Query["state"]}&code={request.Query["nonce"]}"
            )
        );
        app.MapPost("/token", async (HttpRequest request) => await request.ReadFormAsync() is var form
            && form["client_secret"] != "secret"
                ? Results.Unauthorized()
                : Results.Json(
                    new
                    {
                        token_type = "Bearer",
                        access_token = "unused",
                        id_token = new JsonWebTokenHandler().CreateToken(
                            new SecurityTokenDescriptor
                            {
                                Issuer = At(""),
                                Audience = "opmon",
                                Claims = new Dictionary<string, object>(claims) { ["nonce"] = form["code"].ToString() },
                                SigningCredentials = new SigningCredentials(
                                    forgery ?? key,
                                    SecurityAlgorithms.RsaSha256
                                ),
                            }
                        ),
                    }
                ));
        await app.StartAsync();
        return app;
    }
}
