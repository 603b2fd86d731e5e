using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>A workstation: MQTTnet's client on a real socket.</summary>
internal sealed class TestAgent : Publisher, IDisposable
{
    public IMqttClient Client { get; } = new MqttClientFactory().CreateMqttClient();

    public MqttClientConnectResult Connected { get; private set; } = null!;

    /// <summary>Fails the test if the broker turns it away.</summary>
    public static async Task<TestAgent> ConnectAsync(
        int port,
        string? password,
        Action<MqttClientOptionsBuilder>? configure = null
    )
    {
        var agent = await TryConnectAsync(port, password, configure);
        Assert.Equal(MqttClientConnectResultCode.Success, agent.Connected.ResultCode);
        return agent;
    }

    /// <summary>For a test that expects a refusal: see <see cref="Connected"/>.</summary>
    public static async Task<TestAgent> TryConnectAsync(
        int port,
        string? password,
        Action<MqttClientOptionsBuilder>? configure = null
    )
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithNoKeepAlive()
            .WithTimeout(Patience.Limit);
        if (password is not null)
        {
            options.WithCredentials(Name, password);
        }

        configure?.Invoke(options);
        var agent = new TestAgent();
        agent.Connected = await agent.Client.ConnectAsync(options.Build());
        return agent;
    }

    public override Task<MqttClientPublishResult> PublishAsync(string topic, string payload) =>
        PublishAsync(topic, payload, qos: 1);

    public Task<MqttClientPublishResult> PublishAsync(string topic, string payload, int qos) =>
        Client.PublishStringAsync(topic, payload, (MqttQualityOfServiceLevel)qos);

    /// <summary>Subscribes, and gives the last payload of each topic as they come.</summary>
    public async Task<System.Collections.Concurrent.ConcurrentDictionary<string, string>> ListenAsync(string filter)
    {
        System.Collections.Concurrent.ConcurrentDictionary<string, string> last = [];
        Client.ApplicationMessageReceivedAsync += message =>
            Task.FromResult(
                last[message.ApplicationMessage.Topic] = message.ApplicationMessage.ConvertPayloadToString() ?? ""
            );
        await Client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce);
        return last;
    }

    public void Dispose() => Client.Dispose();
}
