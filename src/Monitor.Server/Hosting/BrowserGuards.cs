using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.HttpOverrides;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Hosting;

internal static class BrowserGuards
{
    // ApexCharts writes style elements and attributes, so styles may be inline. Scripts may not.
    private const string ContentPolicy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'self'; form-action 'self'; frame-ancestors 'none'; object-src 'none'";
    private const int PasswordsPerMinute = 20;

    /// <summary>No cookie opens these, so programs may reach them under any name.</summary>
    private static readonly string[] ForPrograms = ["/api", "/hubs", "/metrics", "/healthz", "/readyz"];
    private static readonly string[] TakePasswords = ["/sign-in", "/setup", "/account"];

    public static void AddBrowserGuards(this IServiceCollection services) =>
        services.AddRateLimiter(limits =>
        {
            limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(http =>
                HttpMethods.IsPost(http.Request.Method) && IsUnder(http, TakePasswords)
                    ? RateLimitPartition.GetFixedWindowLimiter($"{http.Connection.RemoteIpAddress}", _ =>
                        new() { PermitLimit = PasswordsPerMinute, Window = TimeSpan.FromMinutes(1) }
                    )
                    : RateLimitPartition.GetNoLimiter("other")
            );
            limits.OnRejected = (rejected, _) =>
                new(
                    Results
                        .Text(
                            "Too many attempts from this address. Go back and try again in a minute.",
                            statusCode: 429
                        )
                        .ExecuteAsync(rejected.HttpContext)
                );
        });

    public static void UseBrowserGuards(this WebApplication app, ServerSettings settings)
    {
        // The header is believed only from a proxy on this machine.
        app.UseForwardedHeaders(new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor });
        app.UsePathBase(settings.PublicUrl is { } url ? PathString.FromUriComponent(url) : default);
        app.Use(
            (context, next) =>
            {
                // A web page elsewhere must not reach the console under a name of its own (DNS rebinding).
                if (!IsUnder(context, ForPrograms) && !IsOurName(context.Request.Host.Host, settings))
                {
                    return Results
                        .Text(
                            "The console does not answer under this name. Start the server with --public-url and the address that you opened.",
                            statusCode: 400
                        )
                        .ExecuteAsync(context);
                }

                // A proxy has ended TLS: redirects and cookies must still say https.
                if (
                    settings.PublicUrl is { Scheme: "https" } outside
                    && outside.Authority.Equals(context.Request.Host.Value, StringComparison.OrdinalIgnoreCase)
                )
                {
                    context.Request.Scheme = outside.Scheme;
                }

                var headers = context.Response.Headers;
                (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers["Referrer-Policy"]) = (
                    ContentPolicy,
                    "nosniff",
                    "same-origin"
                );
                if (IsUnder(context, ["/api", "/download", "/check-in"]))
                {
                    headers.CacheControl = "no-store";
                }

                return next(context);
            }
        );
        app.UseRateLimiter();
    }

    private static bool IsUnder(HttpContext http, string[] starts) =>
        Array.Exists(starts, start => http.Request.Path.StartsWithSegments(start));

    private static bool IsOurName(string host, ServerSettings settings) =>
        IPAddress.TryParse(host, out _)
        || ((string?[])["localhost", Environment.MachineName, settings.PublicUrl?.Host]).Contains(
            host,
            StringComparer.OrdinalIgnoreCase
        )
        || (Uri.CheckHostName(host) == UriHostNameType.Dns && settings.Certificate?.Own.MatchesHostname(host) == true);
}
