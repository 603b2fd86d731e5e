using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Server.Tests.Api;

public class ApiTests : ServerTest
{
    [Fact]
    public async Task The_everyday_routes_work_with_their_role_and_a_token_in_the_query_is_refused()
    {
        await Agent.SendAsync("a", "0.63");
        ApiClient[] byRole = [await ApiAsAsync("v", Role.Viewer), await ApiAsAsync("s", Role.Supervisor), Api];
        (string Method, string Path, Role Role, string? Body)[] routes =
        [
            ("GET", "operators", Role.Viewer, null),
            ("GET", "operators/a", Role.Viewer, null),
            ("GET", "operators/a/readings", Role.Viewer, null),
            ("GET", "alarms", Role.Viewer, null),
            ("GET", "policies/default", Role.Viewer, null),
            ("GET", "models/radio-monitoring", Role.Viewer, null),
            ("POST", "/hubs/monitor/negotiate", Role.Viewer, null),
            ("POST", "alarms/1/acknowledge", Role.Supervisor, null),
            ("POST", "alarms/1/shelve", Role.Supervisor, """{"seconds":900,"reason":"x"}"""),
            ("GET", "rejections", Role.Supervisor, null),
            ("PUT", "policies/p", Role.Admin, "{}"),
            ("PUT", "models/m", Role.Admin, BuiltInModels.RadioMonitoring.ToJson()),
        ];
        foreach (var (method, path, role, body) in routes)
        {
            await new ApiClient(Api.Site, null).RefusedAsync(401, method, path, body);
            await new ApiClient(Api.Site, "opmon_wrong").RefusedAsync(401, method, path, body);
            if (role > Role.Viewer)
            {
                await byRole[(int)role - 1].RefusedAsync(403, method, path, body);
            }

            await byRole[(int)role].OkAsync(method, path, body);
        }

        await new ApiClient(Api.Site, null).RefusedAsync(401, "GET", $"operators?access_token={Api.Token}");
    }

    [Fact]
    public async Task Health_is_open_and_pages_are_not()
    {
        var stranger = new ApiClient(Api.Site, null);
        foreach (var path in (string[])["/healthz", "/readyz"])
        {
            Assert.Equal(HttpStatusCode.OK, await stranger.StatusAsync(path));
        }

        foreach (var path in (string[])["/", "/alarms", "/operator?id=a", "/account"])
        {
            Assert.Equal(HttpStatusCode.Redirect, await stranger.StatusAsync(path));
        }

        var signIn = await stranger.TextAsync("/sign-in");
        Assert.Contains("<h1>No users yet", signIn);
        Assert.DoesNotContain("Enter the demo", signIn);
    }

    [Fact]
    public async Task OpenApi_describes_the_routes_and_their_words()
    {
        var document = await new ApiClient(Api.Site, null).GetAsync("/openapi/v1.json");
        Assert.Equal(
            ["cursor", "from", "limit", "open", "operator", "state", "to"],
            document["paths"]!["/api/v1/alarms"]!["get"]!["parameters"]!
                .AsArray()
                .Select(parameter => parameter!.Text("name"))
                .Order()
        );
        Assert.Equal(
            "normal+warning+critical+no-data+off-duty+hours-only",
            document["components"]!["schemas"]!["OperatorStatus"]!.Pick("enum")
        );
        Assert.NotNull(
            document["paths"]!["/api/v1/policies/{id}"]!["put"]!["requestBody"]!["content"]!["application/json"]
        );
    }

    [Fact]
    public async Task Ranges_are_half_open_and_pages_join_up()
    {
        double[] seconds = [-400 * 86_400, -3600.001, -3600, -30.001, -30, -29.999, 0];
        await Agent.SendAsync("a", $"[{string.Join(',', seconds.Reverse().Select(second => Reading(0.2, second)))}]");
        await Agent.SendAsync("b", Reading(0.3, -30));

        async Task<IEnumerable<string>> TimesAsync(string query) =>
            (await Api.ListAsync($"operators/a/readings?{query}")).Select(reading => reading.Text("ts"));
        Assert.Equal(seconds.Select(Iso), await TimesAsync("limit=2"));
        Assert.Equal(seconds[2..5].Select(Iso), await TimesAsync($"limit=1&from={Iso(-3600)}&to={Iso(-29.999)}"));
        Assert.Equal(seconds[..2].Select(Iso), await TimesAsync("to=2026-03-01T09:00:00+02:00"));
        Assert.Null((await Api.GetAsync("operators/a/readings?limit=7"))["next"]);
    }

    [Fact]
    public async Task Alarms_are_filtered_by_operator_openness_and_time()
    {
        foreach (var id in (string[])["a", "b", "c"])
        {
            await Agent.SendAsync(id, "0.63");
            await PassAsync(1);
        }

        await Agent.SendAsync("a", "off", "duty");
        await Api.PostAsync("alarms/1/acknowledge");
        async Task<string> OperatorsAsync(string query) =>
            string.Concat((await Api.ListAsync($"alarms?limit=1&{query}")).Select(alarm => alarm.Text("operator")));
        Assert.Equal(
            ["cba", "cb", "a", "b", "", "b"],
            await Task.WhenAll(
                (
                    (string[])
                        ["", "open=true", "open=false", "operator=B", "operator=nobody", $"from={Iso(1)}&to={Iso(2)}"]
                ).Select(OperatorsAsync)
            )
        );
    }

    [Fact]
    public async Task An_acknowledgement_is_recorded_with_its_comment_whatever_the_content_type()
    {
        await Agent.SendAsync("a", "0.63");
        var supervisor = await ApiAsAsync("sam", Role.Supervisor);
        Assert.Equal(
            HttpStatusCode.OK,
            (
                await supervisor.SendAsync(
                    "POST",
                    "alarms/1/acknowledge",
                    """{"comment":"On my way"}""",
                    "application/x-www-form-urlencoded"
                )
            ).Status
        );
        Assert.Equal("acknowledged sam", (await Api.PostAsync("alarms/1/acknowledge")).Pick("state", "acknowledgedBy"));
        Assert.Equal(
            ["raised null null", "acknowledged sam On my way"],
            (await Api.ListAsync("alarms/1/events?limit=1")).Select(change => change.Pick("change", "actor", "comment"))
        );
    }

    [Theory]
    [InlineData(404, "GET", "operators/nobody", null, "first reading")]
    [InlineData(404, "GET", "policies/nothing", null, "default")]
    [InlineData(404, "GET", "nothing", null, "/openapi/v1.json")]
    [InlineData(404, "POST", "alarms/99/acknowledge", null, "no alarm 99")]
    [InlineData(400, "GET", "operators?limit=10001", null, "1 to 10000")]
    [InlineData(400, "GET", "operators?limit=many", null, "many")]
    [InlineData(400, "GET", "operators?cursor=x", null, "'next'")]
    [InlineData(400, "GET", "alarms?from=2026-03-01T08:00:00", null, "no offset")]
    [InlineData(400, "GET", "alarms?from=2000&to=1000", null, "Swap")]
    [InlineData(400, "POST", "alarms/1/acknowledge", "{", "JSON")]
    [InlineData(400, "PUT", "policies/default", """{"critical":{"pd":0.99}}""", "critical.pd")]
    [InlineData(400, "PUT", "policies/strict", """{"warning":{"pt":0.999}}""", "fresh operator")]
    [InlineData(400, "PUT", "policies/two words", "{}", "not an id")]
    [InlineData(400, "PUT", "models/m", """{"operations":[],"flow":["x"]}""", "flow[0]")]
    public async Task A_bad_request_gets_problem_details_with_the_cause(
        int status,
        string method,
        string path,
        string? body,
        string cause
    )
    {
        Assert.Contains(cause, await Api.RefusedAsync(status, method, path, body));
        Assert.Equal("default", Assert.Single(await Api.ListAsync("policies")).Text("id"));
    }

    [Fact]
    public async Task A_saved_policy_applies_at_once_and_outlasts_a_restart()
    {
        await Agent.SendAsync("a", 0.3);
        var policy = await Api.GetAsync("policies/default");
        (policy["warning"]!["pd"], policy["critical"]!["pd"]) = (0.995, 0.99);
        await Api.PutAsync("policies/default", policy.ToJsonString());
        Assert.Equal("critical", await Api.OperatorStatusAsync("a"));
        await RestartAsync();
        Assert.True(JsonNode.DeepEquals(policy, await Api.GetAsync("policies/default")));
    }

    [Fact]
    public async Task A_new_version_of_a_model_does_not_rewrite_history()
    {
        await Agent.SendAsync("a", "0.5");
        await PassAsync(10);
        await Api.PutAsync(
            "models/radio-monitoring",
            (await Api.GetAsync("models/radio-monitoring-published")).ToJsonString()
        );
        await Agent.SendAsync("a", $"[{Reading(0.5, 10)},{Reading(0.5, 5)}]");
        await RestartAsync();
        Assert.Equal(
            [0.6611, 0.6611, 0.8072],
            (await Api.ListAsync("operators/a/readings")).Select(reading => Math.Round(reading.Number("pd"), 4))
        );
    }
}
