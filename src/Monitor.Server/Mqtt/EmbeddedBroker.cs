using Microsoft.AspNetCore.Connections;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Protocol;
using MQTTnet.Server;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>MQTTnet's broker on Kestrel's sockets. It keeps sessions and answers control packets; publishes go through <see cref="AgentConnection"/>.</summary>
internal sealed class EmbeddedBroker : IMqttServerAdapter, IHostedLifecycleService, IStatePublisher
{
    private readonly CredentialStore credentials;
    private readonly ConnectionFaultLog notices;
    private readonly IServiceProvider services;
    private readonly MqttServer server;

    public EmbeddedBroker(CredentialStore credentials, ConnectionFaultLog notices, IServiceProvider services)
    {
        (this.credentials, this.notices, this.services) = (credentials, notices, services);
        server = new MqttServerFactory().CreateMqttServer(
            new MqttServerOptionsBuilder()
                .WithoutDefaultEndpoint()
                .WithMaxPendingMessagesPerClient(2 * SiteLimits.MaxOperators)
                .Build(),
            [this]
        );
        server.ValidatingConnectionAsync += SignInAsync;
        server.InterceptingSubscriptionAsync += LetReadersSubscribe;
        server.ClientDisconnectedAsync += NoteTakeover;
    }

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public object? Session => server.IsStarted ? server : null;

    public async Task PublishAsync(IReadOnlyList<StateMessage> messages, CancellationToken cancellation)
    {
        foreach (var message in messages)
        {
            await server.InjectApplicationMessage(
                new(
                    new MqttApplicationMessage
                    {
                        Topic = message.Topic,
                        PayloadSegment = message.Payload,
                        Retain = message.IsRetained,
                    }
                ),
                cancellation
            );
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
    public Task StoppingAsync(CancellationToken cancellationToken) =>
        server.StopAsync(
            new MqttServerStopOptionsBuilder()
                .WithDefaultClientDisconnectOptions(options =>
                    options.WithReasonCode(MqttDisconnectReasonCode.ServerShuttingDown)
                )
                .Build()
        );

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
        if (await credentials.FindAgentAsync(attempt.UserName, attempt.Password) is { } agent)
        {
            ((AgentConnection)attempt.ChannelAdapter).SignIn(agent);
            attempt.SessionItems[nameof(agent.ReadsState)] = agent.ReadsState;
            return;
        }

        attempt.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
        notices.SignInFailed(attempt.UserName, attempt.RemoteEndPoint);
    }

    private static Task LetReadersSubscribe(InterceptingSubscriptionEventArgs request)
    {
        request.ProcessSubscription = request.SessionItems[nameof(AgentIdentity.ReadsState)] is true;
        request.Response.ReasonCode = request.ProcessSubscription
            ? MqttSubscribeReasonCode.GrantedQoS0
            : MqttSubscribeReasonCode.NotAuthorized;
        request.TopicFilter.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtMostOnce;
        return Task.CompletedTask;
    }

    private Task NoteTakeover(ClientDisconnectedEventArgs ended)
    {
        if (
            ended.DisconnectType == MqttClientDisconnectType.Takeover
            && ended.ClientId.Split('\n', 2) is [var agent, var clientId]
        )
        {
            notices.TakenOver(agent, clientId);
        }

        return Task.CompletedTask;
    }
}
