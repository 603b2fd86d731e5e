using System.Net.Http.Headers;
using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using OperatorMonitor.Server.Tests.Faults;

namespace OperatorMonitor.Server.Tests.Sources;

/// <summary>Readings that come to the web address, by HTTP or by MQTT over WebSocket.</summary>
public class WebIntakeTests : ServerTest
{
    [Fact]
    public async Task A_posted_reading_is_stored_once_and_raises_its_alarm()
    {
        var batch = $"[{Reading(0.2, -2)},{Reading(0.9, -1)}]";

        Assert.Equal(HttpStatusCode.OK, await PostAsync("operators/%C3%85sa", batch));
        Assert.Equal(HttpStatusCode.OK, await PostAsync("operators/%C3%85sa", batch));
        await RestartAsync();

        Assert.Equal([0.2, 0.9], await Api.KrsAsync("Åsa"));
        Assert.Equal("critical", await Api.OperatorStatusAsync("Åsa"));
    }

    [Fact]
    public async Task A_desks_reading_goes_to_whoever_sits_there()
    {
        await Api.PutAsync("operators/anna", "{}");
        await Api.PutAsync("desks/d1", "{}");
        await Api.PutAsync("desks/d1/seat", """{"operator":"anna"}""");

        Assert.Equal(HttpStatusCode.OK, await PostAsync("desks/d1", "0.3"));

        Assert.Equal([0.3], await Api.KrsAsync("anna"));
    }

    [Fact]
    public async Task A_post_has_the_sign_in_and_the_limits_of_a_publish()
    {
        var account = await Api.PostAsync("agents", """{"name":"narrow","operators":"ben"}""");
        var narrow = $"narrow:{account.Text("password")}";

        Assert.Equal(HttpStatusCode.Unauthorized, await PostAsync("operators/anna", "0.2", "agent:wrong"));
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync("operators/anna", "0.2", narrow));
        Assert.Equal(HttpStatusCode.BadRequest, await PostAsync("operators/anna", "42"));
        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            await PostAsync("operators/anna", new string(' ', 2_000_000))
        );
        await Api.RefusedAsync(401, "POST", "operators/anna/readings", "0.2");
        Assert.Empty(await Api.ListAsync("operators"));
    }

    [Theory]
    [InlineData(MqttProtocolVersion.V311)]
    [InlineData(MqttProtocolVersion.V500)]
    public async Task A_WebSocket_carries_MQTT_for_those_who_sign_in(MqttProtocolVersion version)
    {
        using var stranger = new TestAgent();
        using var device = new TestAgent();

        var refused = await stranger.Client.ConnectAsync(OverWebSocket("wrong", version));
        await device.Client.ConnectAsync(OverWebSocket(Password, version));
        await device.SendAsync("anna", 0.63);

        Assert.NotEqual(MqttClientConnectResultCode.Success, refused.ResultCode);
        Assert.Equal("critical", await Api.OperatorStatusAsync("anna"));
    }

    [Fact]
    public async Task A_damaged_post_is_stored_or_refused_as_a_bad_request()
    {
        var seed = Encoding.UTF8.GetBytes($"[{Reading(0.2, -2)},{{\"K_R\":\"0,4\",\"validFor\":60}}]");
        var random = new Random(1);
        HashSet<HttpStatusCode> answers = [];
        for (var round = 0; round < 100; round++)
        {
            var damaged = Encoding.UTF8.GetString(Fuzzer.Damage(seed, random));
            answers.Add(await PostAsync("operators/anna", damaged));
        }

        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.BadRequest], answers.Order());
    }

    private MqttClientOptions OverWebSocket(string password, MqttProtocolVersion version) =>
        new MqttClientOptionsBuilder()
            .WithWebSocketServer(server => server.WithUri($"ws://{Api.Site.Authority}/mqtt"))
            .WithProtocolVersion(version)
            .WithCredentials(TestAgent.Name, password)
            .Build();

    private async Task<HttpStatusCode> PostAsync(string whose, string payload, string? credentials = null)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var secret = Encoding.UTF8.GetBytes(credentials ?? $"{TestAgent.Name}:{Password}");
        http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue(
            "Basic",
            Convert.ToBase64String(secret)
        );
        http.DefaultRequestHeaders.ExpectContinue = true;
        using var content = new StringContent(payload);
        using var response = await http.PostAsync(new Uri(Api.Site, $"/api/v1/{whose}/readings"), content);
        return response.StatusCode;
    }
}
