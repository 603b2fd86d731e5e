using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using MQTTnet.Adapter;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// One agent's connection. It takes publishes out of the stream before MQTTnet sees them, since MQTTnet would handle
/// them one at a time and acknowledge on its own. That makes keep-alive and topic aliases ours as well.
/// </summary>
internal sealed class AgentConnection : IMqttChannelAdapter
{
    public const int MaxPacketBytes = 256 * 1024;
    private const int MaxConnectBytes = 16 * 1024;
    private const ushort MaxTopicAliases = 1024;
    private const long NotWaiting = long.MaxValue;
    private static readonly TimeSpan SignInTime = TimeSpan.FromSeconds(10);
    private readonly ConnectionContext transport;
    private readonly TopicRouter router;
    private readonly WriterLoop writer;
    private readonly ConnectionFaultLog notices;
    private readonly AgentPresence presence;
    private readonly TimeProvider clock;
    private readonly PacketChannel packets;
    private readonly AcknowledgementQueue acknowledgements;
    private readonly CancellationTokenSource closed = new();
    private readonly ITimer idleTimer;
    private readonly Dictionary<ushort, string> topicAliases = [];
    private readonly Dictionary<ushort, WorkItem<IngestResult>> awaitingRelease = [];
    private AgentIdentity? agent;
    private Task acknowledging = Task.CompletedTask;
    private TimeSpan idleLimit = SignInTime;
    private long waitingSince = NotWaiting;
    private string? assignedClientId;
    private string? willTopic;
    private bool wantsSession;
    private uint largestPacket;

    public AgentConnection(
        ConnectionContext transport,
        TopicRouter router,
        WriterLoop writer,
        ConnectionFaultLog notices,
        AgentPresence presence,
        TimeProvider clock
    )
    {
        (this.transport, this.router, this.writer, this.notices, this.presence, this.clock) = (
            transport,
            router,
            writer,
            notices,
            presence,
            clock
        );
        packets = new PacketChannel(transport.Transport);
        acknowledgements = new AcknowledgementQueue(packets);
        idleTimer = clock.CreateTimer(_ => CloseIfIdle(), null, SignInTime, Timeout.InfiniteTimeSpan);
    }

    public MqttPacketFormatterAdapter PacketFormatterAdapter => packets.Formatter;

    public EndPoint? RemoteEndPoint => transport.RemoteEndPoint;

    public EndPoint? LocalEndPoint => transport.LocalEndPoint;

    public bool IsSecureConnection => false;

    public X509Certificate2? ClientCertificate => null;

    // MQTTnet's own statistics are not used.
    public long BytesReceived => 0;

    public long BytesSent => 0;

    private bool IsVersion5 => packets.Formatter.ProtocolVersion == MqttProtocolVersion.V500;

    public void SignIn(AgentIdentity identity)
    {
        agent = identity;
        presence.Join(agent, transport.Abort);
        presence.Of(agent.Name).Note(clock.Now());
        acknowledging = AcknowledgeAsync();
        if (willTopic?.StartsWith("operators/", StringComparison.Ordinal) == true)
        {
            notices.Note(
                agent.Name,
                willTopic,
                "A will message is ignored: a workstation that dies must raise a no-data alarm, not report or sign off. Remove the will."
            );
        }
    }

    /// <summary>Gives MQTTnet the next packet that is not a publish.</summary>
    public async Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken)
    {
        while (true)
        {
            switch (await ReadAsync(cancellationToken))
            {
                case MqttPublishPacket publish when agent is not null:
                    await TakeAsync(agent, publish, cancellationToken);
                    break;
                case MqttConnectPacket connect when agent is null:
                    return Adapt(connect);
                case MqttPubRelPacket release:
                    awaitingRelease.Remove(release.PacketIdentifier);
                    return release;
                case var other:
                    return other;
            }
        }
    }

    public async Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        if (packet is MqttPublishPacket state && !Takes(state))
        {
            return;
        }

        if (packet is MqttConnAckPacket answer)
        {
            (
                answer.MaximumPacketSize,
                answer.ReceiveMaximum,
                answer.TopicAliasMaximum,
                answer.AssignedClientIdentifier
            ) = (MaxPacketBytes, AcknowledgementQueue.Window, MaxTopicAliases, assignedClientId);

            // Sessions are not kept. Nothing, or 0, would mean that the client's wish stands.
            answer.SessionExpiryInterval = wantsSession ? 1u : 0;

            // So that an agent can tell that its own clock is wrong.
            answer.UserProperties =
            [
                new MqttUserProperty(
                    "time",
                    System.Text.Encoding.ASCII.GetBytes(Invariant($"{clock.Now().ToUnixMs()}")).AsMemory()
                ),
            ];
        }

        await packets.WriteAsync([packet], cancellationToken);
    }

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Gives the acknowledgements that are due a moment to leave. What was queued is stored whether or not they do.</summary>
    public Task DisconnectAsync(CancellationToken cancellationToken)
    {
        acknowledgements.Complete();
        closed.CancelAfter(TimeSpan.FromSeconds(1));
        return acknowledging;
    }

    public void ResetStatistics() { }

    public void Dispose()
    {
        presence.Leave(transport.Abort);
        idleTimer.Dispose();
        closed.Dispose();
        packets.Dispose();
    }

    private async ValueTask<MqttPacket?> ReadAsync(CancellationToken cancellation)
    {
        Volatile.Write(ref waitingSince, clock.GetTimestamp());
        try
        {
            return await packets.ReadAsync(agent is null ? MaxConnectBytes : MaxPacketBytes, cancellation);
        }
        catch (PacketTooLargeException error) when (agent is not null)
        {
            notices.Note(
                agent.Name,
                "",
                Invariant(
                    $"A packet of {error.Bytes:N0} bytes is over the limit of 256 KiB, so the connection was closed. Send smaller arrays."
                )
            );
            throw await HangUpAsync(MqttDisconnectReasonCode.PacketTooLarge, cancellation);
        }
        finally
        {
            Volatile.Write(ref waitingSince, NotWaiting);
        }
    }

    private async ValueTask TakeAsync(AgentIdentity sender, MqttPublishPacket publish, CancellationToken cancellation)
    {
        if (!Enum.IsDefined(publish.QualityOfServiceLevel))
        {
            throw await HangUpAsync(MqttDisconnectReasonCode.MalformedPacket, cancellation);
        }

        if (TopicOf(publish) is not { } topic)
        {
            throw await HangUpAsync(MqttDisconnectReasonCode.TopicAliasInvalid, cancellation);
        }

        var exactlyOnce = publish.QualityOfServiceLevel == MqttQualityOfServiceLevel.ExactlyOnce;
        if (!(exactlyOnce && publish.Dup && awaitingRelease.TryGetValue(publish.PacketIdentifier, out var work)))
        {
            work = router.Read(
                sender,
                topic,
                publish.Payload.IsSingleSegment ? publish.Payload.FirstSpan : publish.Payload.ToArray()
            );
            await writer.EnqueueAsync(work, cancellation);
            if (exactlyOnce)
            {
                AwaitRelease(publish.PacketIdentifier, work);
            }
        }

        await acknowledgements.AddAsync(publish, work, cancellation);
    }

    /// <summary>A rejected message is never released, so those make room.</summary>
    private void AwaitRelease(ushort id, WorkItem<IngestResult> work)
    {
        if (awaitingRelease.Count >= AcknowledgementQueue.Window)
        {
            awaitingRelease
                .Where(entry =>
                    entry.Value.Done is { IsCompletedSuccessfully: true, Result.Status: not IngestStatus.Accepted }
                )
                .ToList()
                .ForEach(entry => awaitingRelease.Remove(entry.Key));
        }

        if (awaitingRelease.Count < AcknowledgementQueue.Window)
        {
            awaitingRelease[id] = work;
        }
    }

    /// <summary>Asked as each message leaves, so it holds whatever the filter was, and for retained messages too.</summary>
    private bool Takes(MqttPublishPacket state) =>
        agent is { ReadsState: true }
        && (StateTopics.SubjectOf(state.Topic) is not { } subject || agent.Operators.Covers(subject))
        && (
            largestPacket == 0
            || state.Payload.Length + System.Text.Encoding.UTF8.GetByteCount(state.Topic) + 16 <= largestPacket
        );

    private string? TopicOf(MqttPublishPacket publish) =>
        publish.TopicAlias == 0 ? publish.Topic ?? ""
        : publish.TopicAlias > MaxTopicAliases ? null
        : string.IsNullOrEmpty(publish.Topic) ? topicAliases.GetValueOrDefault(publish.TopicAlias)
        : topicAliases[publish.TopicAlias] = Excerpt.Of(publish.Topic, 1000);

    private MqttConnectPacket Adapt(MqttConnectPacket connect)
    {
        // Client ids count within an agent, so that no agent can evict another's workstation.
        assignedClientId = string.IsNullOrEmpty(connect.ClientId) ? Guid.NewGuid().ToString("N") : null;
        connect.ClientId = $"{connect.Username?.Trim().ToLowerInvariant()}\n{assignedClientId ?? connect.ClientId}";
        acknowledgements.ExplainsRejections =
            IsVersion5 && connect.RequestProblemInformation && connect.MaximumPacketSize is 0 or > 2048;
        (wantsSession, largestPacket) = (connect.SessionExpiryInterval > 0, connect.MaximumPacketSize);
        (willTopic, connect.WillFlag) = (connect.WillFlag ? connect.WillTopic : null, false);

        idleLimit =
            connect.KeepAlivePeriod == 0
                ? Timeout.InfiniteTimeSpan
                : TimeSpan.FromSeconds(connect.KeepAlivePeriod * 1.5);
        idleTimer.Change(idleLimit, Timeout.InfiniteTimeSpan);
        connect.KeepAlivePeriod = 0;
        return connect;
    }

    /// <summary>Only time spent waiting for the agent counts, not time that it spends waiting for us.</summary>
    private void CloseIfIdle()
    {
        var idle = Volatile.Read(ref waitingSince) is var since and not NotWaiting
            ? clock.GetElapsedTime(since)
            : TimeSpan.Zero;
        if (idleLimit == Timeout.InfiniteTimeSpan)
        {
            return;
        }

        if (idle >= idleLimit)
        {
            transport.Abort();
        }
        else
        {
            idleTimer.Change(idleLimit - idle + TimeSpan.FromMilliseconds(1), Timeout.InfiniteTimeSpan);
        }
    }

    private async Task AcknowledgeAsync()
    {
        try
        {
            await acknowledgements.SendAsync(closed.Token);
        }
        catch (Exception)
        {
            // Without its acknowledgement, the agent sends the message again on its next connection.
            acknowledgements.Complete();
            transport.Abort();
        }
    }

    private async Task<MqttCommunicationException> HangUpAsync(
        MqttDisconnectReasonCode reason,
        CancellationToken cancellation
    )
    {
        if (IsVersion5)
        {
            await packets.WriteAsync([new MqttDisconnectPacket { ReasonCode = reason }], cancellation);
        }

        return new MqttCommunicationException(reason.ToString());
    }
}
