using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Tests.Api;

/// <summary>Walks the server's own table of routes, so that a new one cannot be left out.</summary>
public partial class RouteAccessTests : ServerTest
{
    [Fact]
    public async Task Each_route_with_a_role_takes_that_role_and_no_lower_one()
    {
        ApiClient[] strangers = [new(Api.Site, token: null), new(Api.Site, "opmon_wrong")];
        ApiClient[] byRole = [await ApiAsAsync("v", Role.Viewer), await ApiAsAsync("s", Role.Supervisor), Api];
        var guarded = Routes().FindAll(route => route.Role is not null);

        Assert.NotEmpty(guarded);
        foreach (var (method, pattern, role, _) in guarded)
        {
            var path = Parameter().Replace(pattern, "1");
            foreach (var stranger in strangers)
            {
                await stranger.RefusedAsync(401, method, path);
            }

            foreach (var lower in byRole.Take((int)role!))
            {
                await lower.RefusedAsync(403, method, path);
            }

            var (status, text, _) = await byRole[(int)role!].SendAsync(method, path);
            Assert.True((int)status is not (401 or 403 or 500), $"{method} {path}: {status} {text}");
        }
    }

    [Fact]
    public Task Who_may_use_each_route_is_as_recorded()
    {
        var lines = Routes().Select(route => $"{route.Pattern} {route.Method} {route.Access}");
        return PromiseTests.AssertRecordedAsync("routes.txt", string.Join('\n', lines.Order(StringComparer.Ordinal)));
    }

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();

    /// <summary>Without the console's pages and files, and Blazor's own connection.</summary>
    private List<Route> Routes() =>
        [
            .. from endpoint in Host.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            let roles = endpoint.Metadata.GetOrderedMetadata<RequiredRole>()
            let isHandler = endpoint.Metadata.GetMetadata<System.Reflection.MethodInfo>() is not null
            where isHandler || roles.Count > 0
            from method in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["POST"]
            select new Route(
                method,
                $"/{endpoint.RoutePattern.RawText!.Trim('/')}",
                roles.Max(required => (Role?)required.Role),
                endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null
            ),
        ];

    /// <param name="Role">Null if it takes no token.</param>
    private sealed record Route(string Method, string Pattern, Role? Role, bool IsOpen)
    {
        public string Access => IsOpen ? "open" : Role?.ToString().ToLowerInvariant() ?? "signed-in";
    }
}
