using System.Collections.Concurrent;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR.Client;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Tests.Access;

/// <summary>These walk the server's own table of routes, so a route that is added later is covered too.</summary>
public class CrewLimitTests : SiteTest
{
    private ApiClient north = null!;

    private IEnumerable<(string Method, string Path, RouteEndpoint Endpoint)> Routes =>
        from endpoint in Host.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
        where endpoint.Metadata.GetMetadata<Microsoft.AspNetCore.StaticAssets.StaticAssetDescriptor>() is null
        from method in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET"]
        select (method, $"/{endpoint.RoutePattern.RawText!.Trim('/')}", endpoint);

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        foreach (var (id, crew) in ((string, string)[])[("hidden", "South"), ("anna", "North")])
        {
            await Api.PutAsync($"crews/{crew}", "{}");
            await Agent.SendAsync(id, 0.63);
            await Api.OkAsync("PATCH", $"operators/{id}", $$"""{"crew":"{{crew}}"}""");
            await Api.PostAsync($"operators/{id}/interventions", """{"kind":"note","note":"seen"}""");
            await Api.PostAsync($"operators/{id}/check-in/link");
            await Agent.PublishAsync($"operators/{id}/kr", "nonsense");
        }

        await Api.PostAsync("handovers", """{"note":"Watch hidden."}""");
        await PassAsync(5);
        north = new ApiClient(
            Api.Site,
            await Host.Get<CredentialStore>().CreateTokenAsync("north", Role.Supervisor, "NORTH")
        );
    }

    [Fact]
    public async Task Only_a_short_list_of_endpoints_is_open_to_strangers()
    {
        string[] open =
        [
            "/check-in",
            "/check-in/state",
            "/healthz",
            "/openapi/{documentName}.json",
            "/readyz",
            "/schemas/activity-model.json",
            "/setup",
            "/sign-in",
        ];
        var stranger = new ApiClient(Api.Site, null);
        Assert.Equal(
            open,
            Routes
                .Where(route => route.Endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null)
                .Select(route => route.Path)
                .Distinct()
                .Order(StringComparer.Ordinal)
        );
        foreach (var (method, path, _) in Routes.Where(route => !open.Contains(route.Path)))
        {
            Assert.True(
                (await stranger.SendAsync(method, Fill(path, "anna"), method == "GET" ? null : "{}")).Status
                    is HttpStatusCode.Unauthorized
                        or HttpStatusCode.Redirect,
                $"{method} {path}"
            );
        }
    }

    [Fact]
    public async Task No_route_tells_of_another_crews_operator_or_acts_on_them()
    {
        var (range, telling) = ($"?at={Iso(3)}&from={Iso(-60)}&to={Iso(60)}", 0);
        foreach (
            var (_, path, _) in Routes.Where(route =>
                route.Method == "GET" && route.Path.StartsWith("/api/", StringComparison.Ordinal)
            )
        )
        {
            var url = Fill(path, "anna") + range;
            telling += (await Api.SendAsync("GET", url)).Body.Contains("hidden") ? 1 : 0;
            Assert.False((await north.SendAsync("GET", url)).Body.Contains("hidden"), path);
            if (path.Contains("operators/{id}") || path.Contains("alarms/{id"))
            {
                Assert.True(
                    (await north.SendAsync("GET", Fill(path, "hidden") + range)).Status
                        is HttpStatusCode.NotFound
                            or HttpStatusCode.Forbidden,
                    path
                );
            }
        }

        Assert.InRange(telling, 12, 100);
        foreach (
            var (method, path, body) in ((string, string, string?)[])
                [
                    ("POST", "alarms/1/acknowledge", null),
                    ("POST", "alarms/acknowledge", """{"ids":[2,1]}"""),
                    ("POST", "alarms/1/shelve", """{"seconds":60,"reason":"x"}"""),
                    ("PUT", "operators/hidden/duty", """{"duty":"off"}"""),
                    ("POST", "operators/hidden/interventions", """{"kind":"checked"}"""),
                    ("PUT", "operators/hidden/profile", "{}"),
                    ("POST", "operators/hidden/check-in/ask", null),
                    ("POST", "handovers/1/sign", null),
                    ("GET", "export?operator=hidden", null),
                    ("GET", "interventions?operator=hidden", null),
                ]
        )
        {
            await north.RefusedAsync(404, method, path, body);
        }

        Assert.DoesNotContain(
            "hidden",
            (
                await north.PostAsync(
                    "what-if",
                    $$"""{"from":"{{Iso(-60)}}","to":"{{Iso(60)}}","policy":{"criticalDelaySeconds":2} }"""
                )
            ).ToJsonString()
        );
        Assert.Equal("acknowledged", (await north.PostAsync("alarms/2/acknowledge")).Text("state"));
        Assert.Contains("anna,", (await north.SendAsync("GET", "export")).Body);
    }

    [Fact]
    public async Task The_hub_keeps_to_the_crew_and_ends_when_someone_leaves_it_or_the_token_is_revoked()
    {
        ConcurrentQueue<string> heard = [];
        await using var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(Api.Site, $"hubs/monitor?access_token={north.Token}"))
            .Build();
        foreach (var message in (string[])["Snapshot", "Alarm", "Operators"])
        {
            hub.On<JsonNode>(message, body => heard.Enqueue($"{message} {body.ToJsonString()}"));
        }

        await hub.StartAsync();
        await Patience.UntilAsync(() => !heard.IsEmpty);
        await Api.PostAsync("alarms/acknowledge", """{"ids":[1,2]}""");
        await Patience.UntilAsync(() =>
            heard.Any(message =>
                message.StartsWith("Operators", StringComparison.Ordinal) && message.Contains("\"acknowledged\"")
            )
        );
        Assert.Equal(
            ["Snapshot", "Alarm"],
            heard.Select(message => message.Split(' ')[0]).Where(name => name != "Operators")
        );
        Assert.DoesNotContain(heard, message => message.Contains("hidden"));

        await Api.OkAsync("PATCH", "operators/anna", """{"crew":"South"}""");
        await Patience.UntilAsync(() => hub.State == HubConnectionState.Disconnected);
        Assert.Contains("the token north", await Api.RefusedAsync(409, "DELETE", "crews/North"));
        await hub.StartAsync();
        await Host.Get<CredentialStore>().RevokeTokenAsync("north");
        await Patience.UntilAsync(() => hub.State == HubConnectionState.Disconnected);
    }

    private static string Fill(string path, string id) =>
        System.Text.RegularExpressions.Regex.Replace(
            path.Replace("{id:long}", id == "hidden" ? "1" : "2"),
            "{.*?}",
            id
        );
}
