using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Storage.Sqlite;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>
/// The API's routes, built once for all bare servers. A request runs in memory, with the services of the server whose
/// address it has.
/// </summary>
internal static class SharedRoutes
{
    private static readonly ConcurrentDictionary<string, IServiceProvider> Sites = [];
    private static readonly Lazy<HttpClient> InMemory = new(Build);

    /// <summary>Null unless this is a bare server's address.</summary>
    public static HttpClient? ClientFor(Uri site) => Sites.ContainsKey(site.Host) ? InMemory.Value : null;

    public static void Serve(Uri site, IServiceProvider services) => Sites[site.Host] = services;

    public static void StopServing(Uri site) => Sites.TryRemove(site.Host, out _);

    private static HttpClient Build()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseTestServer();

        // The routes need to know which types are services. No request uses these instances.
        var nowhere = new DataFolder(Path.Combine(Path.GetTempPath(), "opmon-test-never-made"));
        var settings = BareServer.DefaultSettings;
        BareServer.AddServices(builder.Services, nowhere, new SqliteDatabase(nowhere), settings, TimeProvider.System);
        builder.Services.RemoveAll<IHostedService>();

        var app = builder.Build();
        app.Use(LendServicesAsync);
        app.UseApiMiddleware();
        app.MapApi();
        app.Start();
        return app.GetTestClient();
    }

    private static async Task LendServicesAsync(HttpContext http, RequestDelegate next)
    {
        await using var scope = Sites[http.Request.Host.Host].CreateAsyncScope();
        http.RequestServices = scope.ServiceProvider;
        http.Features.Set<IHttpMaxRequestBodySizeFeature>(new UnenforcedLimit());
        await next(http);
    }

    private static void UseApiMiddleware(this WebApplication app)
    {
        app.UseExceptionHandler();
        app.UseStatusCodePages(ApiErrors.ExplainBareRefusalAsync);
        app.UseRouting();
        app.UseAuthentication();
        app.UseAuthorization();
    }

    /// <summary>Kestrel enforces a body's size, so that is tested on the whole server.</summary>
    private sealed class UnenforcedLimit : IHttpMaxRequestBodySizeFeature
    {
        public bool IsReadOnly => false;

        public long? MaxRequestBodySize { get; set; }
    }
}
