using System.Threading.Channels;
using Microsoft.AspNetCore.SignalR.Client;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Api;

public class HubTests : ServerTest
{
    private readonly Dictionary<string, Channel<JsonNode>> received = (
        (string[])["Snapshot", "Alarm", "Operators", "Heartbeat"]
    ).ToDictionary(name => name, _ => Channel.CreateUnbounded<JsonNode>());

    [Fact]
    public async Task A_client_gets_a_snapshot_and_then_every_change()
    {
        await Agent.SendAsync("a", "0.63");
        await using var hub = await ListenAsync();
        var snapshot = await NextAsync("Snapshot");
        Assert.Equal("a critical", snapshot["operators"]![0]!.Pick("id", "status"));
        Assert.Equal("1 unacknowledged", snapshot["alarms"]![0]!.Pick("id", "state"));

        await Api.PostAsync("alarms/1/acknowledge");
        await Api.PutAsync("operators/a/duty", """{"duty":"off"}""");
        await Agent.SendAsync("b", "0.5");
        foreach (var expected in (string[])["a acknowledged", "a closed", "b unacknowledged"])
        {
            Assert.Equal(expected, (await NextAsync("Alarm")).Pick("operator", "state"));
        }

        await Patience.UntilAsync(async () =>
            (await NextAsync("Operators")).AsArray().Any(who => who!.Pick("id", "kr") == "b 0.5")
        );

        await PassAsync(5);
        await Patience.UntilAsync(async () => (await NextAsync("Heartbeat")).ToString() == Iso(5));
    }

    [Fact]
    public async Task A_burst_of_readings_reaches_the_client_as_the_last_value()
    {
        await using var hub = await ListenAsync();
        await NextAsync("Snapshot");
        await Agent.SendAsync(
            "a",
            $"[{string.Join(',', Enumerable.Range(1, 200).Select(step => Reading(step / 1000.0, (step - 200) / 10.0)))}]"
        );
        Assert.Equal("a 0.2", Assert.Single((await NextAsync("Operators")).AsArray())!.Pick("id", "kr"));
    }

    private Task<JsonNode> NextAsync(string name) =>
        received[name].Reader.ReadAsync().AsTask().WaitAsync(Patience.Limit);

    private async Task<HubConnection> ListenAsync()
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(Api.Site, $"hubs/monitor?access_token={(await ApiAsAsync("wall", Role.Viewer)).Token}"))
            .Build();
        foreach (var (name, channel) in received)
        {
            hub.On<JsonNode>(name, message => channel.Writer.TryWrite(message));
        }

        await hub.StartAsync();
        return hub;
    }
}
