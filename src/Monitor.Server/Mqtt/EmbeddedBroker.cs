using Microsoft.AspNetCore.Connections;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Protocol;
using MQTTnet.Server;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// MQTTnet's broker on Kestrel's sockets. It keeps sessions and answers control packets; publishes go through
/// <see cref="AgentConnection"/>.
/// </summary>
internal sealed class EmbeddedBroker : IMqttServerAdapter, IHostedLifecycleService, IStatePublisher
{
    private readonly CredentialStore credentials;
    private readonly ConnectionFaultLog faultLog;
    private readonly IServiceProvider services;
    private readonly MqttServer server;

    public EmbeddedBroker(CredentialStore credentials, ConnectionFaultLog faultLog, IServiceProvider services)
    {
        this.credentials = credentials;
        this.faultLog = faultLog;
        this.services = services;

        var options = new MqttServerOptionsBuilder()
            .WithoutDefaultEndpoint()
            .WithMaxPendingMessagesPerClient(2 * SiteLimits.MaxOperators)
            .Build();
        server = new MqttServerFactory().CreateMqttServer(options, [this]);
        server.ValidatingConnectionAsync += SignInAsync;
        server.InterceptingSubscriptionAsync += LetReadersSubscribe;
        server.ClientDisconnectedAsync += RecordTakeover;
    }

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public object? Session => server.IsStarted ? server : null;

    public async Task PublishAsync(IReadOnlyList<StateMessage> messages, CancellationToken cancellation)
    {
        foreach (var message in messages)
        {
            var publish = new MqttApplicationMessage
            {
                Topic = message.Topic,
                PayloadSegment = message.Payload,
                Retain = message.IsRetained,
            };
            await server.InjectApplicationMessage(new InjectedMqttApplicationMessage(publish), cancellation);
        }
    }

    public async Task ServeAsync(ConnectionContext transport)
    {
        using var connection = ActivatorUtilities.CreateInstance<AgentConnection>(services, transport);
        if (ClientHandler is { } handler)
        {
            await handler(connection);
        }
    }

    public Task StartingAsync(CancellationToken cancellationToken) => server.StartAsync();

    /// <summary>Agents never hang up by themselves, and Kestrel would wait for them.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        var options = new MqttServerStopOptionsBuilder()
            .WithDefaultClientDisconnectOptions(disconnect =>
                disconnect.WithReasonCode(MqttDisconnectReasonCode.ServerShuttingDown)
            )
            .Build();
        return server.StopAsync(options);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    Task IMqttServerAdapter.StartAsync(MqttServerOptions options, IMqttNetLogger logger) => Task.CompletedTask;

    Task IMqttServerAdapter.StopAsync() => Task.CompletedTask;

    // The server disposes its adapters, of which this is one, and holds nothing else once stopped.
    public void Dispose() => ClientHandler = null;

    private async Task SignInAsync(ValidatingConnectionEventArgs attempt)
    {
        var agent = await credentials.FindAgentAsync(attempt.UserName, attempt.Password);
        if (agent is null)
        {
            attempt.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            faultLog.RecordFailedSignIn(attempt.UserName, attempt.RemoteEndPoint);
            return;
        }

        var connection = (AgentConnection)attempt.ChannelAdapter;
        connection.SignIn(agent);
        attempt.SessionItems[nameof(AgentIdentity.ReadsState)] = agent.ReadsState;
    }

    private static Task LetReadersSubscribe(InterceptingSubscriptionEventArgs request)
    {
        var readsState = request.SessionItems[nameof(AgentIdentity.ReadsState)] is true;
        request.ProcessSubscription = readsState;
        request.Response.ReasonCode = readsState
            ? MqttSubscribeReasonCode.GrantedQoS0
            : MqttSubscribeReasonCode.NotAuthorized;
        request.TopicFilter.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtMostOnce;
        return Task.CompletedTask;
    }

    private Task RecordTakeover(ClientDisconnectedEventArgs ended)
    {
        // AgentConnection has put the agent's name and a line break before the client's own id.
        var isTakeover = ended.DisconnectType == MqttClientDisconnectType.Takeover;
        if (isTakeover && ended.ClientId.Split('\n', 2) is [var agent, var clientId])
        {
            faultLog.RecordTakeover(agent, clientId);
        }

        return Task.CompletedTask;
    }
}
