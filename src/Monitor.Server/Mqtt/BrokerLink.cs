using System.Buffers;
using System.Diagnostics;
using System.Security.Authentication;
using System.Text;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// Takes readings from a site's own broker, for ever. Each second it sends itself a probe with the time. Probes queue
/// among the readings, so whatever follows one was published after it. That dates the queue, and shows that readings flow.
/// </summary>
internal sealed class BrokerLink(
    ServerSettings settings,
    Database database,
    TopicRouter router,
    WriterLoop writer,
    LiveBoard board,
    TimeProvider clock,
    ILogger<BrokerLink> log
) : BackgroundLoop, IStatePublisher
{
    /// <summary>A probe that is back within this shows that nothing waits in the queue.</summary>
    private static readonly TimeSpan Prompt = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1),
        Patience = TimeSpan.FromSeconds(8);

    // The broker has checked who may publish what.
    private static readonly AgentIdentity Anyone = new("broker", OperatorPattern.Parse("*"));
    private readonly BrokerSettings broker = settings.Broker!;
    private volatile BrokerConnection? connection;
    private DateTime? heardAt;
    private long promptAt,
        waitingSince;

    public object? Session => connection;

    public async Task PublishAsync(IReadOnlyList<StateMessage> messages, CancellationToken cancellation)
    {
        if (connection is { } open)
        {
            await open.Packets.WriteAsync(
                messages.Select(message => new MqttPublishPacket
                {
                    Topic = message.Topic,
                    PayloadSegment = message.Payload,
                    Retain = message.IsRetained,
                }),
                cancellation
            );
        }
    }

    protected override async Task RunAsync(CancellationToken stopping)
    {
        for (heardAt = board.Catalog.HeardAt; ; await Task.Delay(ProbeInterval, stopping))
        {
            try
            {
                // A former leader would take the session from the present one, and so would one that is cut off from the database.
                if (board.IsReady(clock.Now()) && await database.MayActAsync())
                {
                    await ListenAsync(stopping);
                }
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                Lose(
                    error switch
                    {
                        AuthenticationException =>
                            "Its certificate is not trusted. Check --broker-ca and the host's name",
                        OperationCanceledException => "It does not answer. Check that it runs, and the network",
                        System.Net.Sockets.SocketException =>
                            $"{error.Message.Split(" [")[0].TrimEnd('.')}. Check that it runs, and the network",
                        _ => error.Message.TrimEnd('.'),
                    }
                );
            }
            catch (Exception)
            {
                return;
            }
        }
    }

    private async Task ListenAsync(CancellationToken stopping)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        ended.CancelAfter(Patience);
        using var open = await BrokerConnection.OpenAsync(
            broker,
            settings.PublishesState ? StateTopics.Offline : null,
            ended.Token
        );
        await open.Packets.WriteAsync(
            [
                new MqttSubscribePacket
                {
                    PacketIdentifier = 1,
                    TopicFilters =
                    [
                        .. Filters()
                            .Select(filter => new MqttTopicFilter
                            {
                                Topic = filter,
                                QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
                            }),
                    ],
                },
            ],
            ended.Token
        );
        ended.CancelAfter(Timeout.InfiniteTimeSpan);
        if (!open.ResumedSession && heardAt is { } since)
        {
            var loss =
                $"The broker has forgotten this server's queue, so what was published since {Timestamps.Format(since)} is lost. Turn on its persistence, and let nobody else use the client id.";
            await writer.EnqueueAsync(
                router.Reject(Anyone.Name, broker.ProbeTopic, IngestStatus.BadPayload, loss),
                ended.Token
            );
        }

        (connection, promptAt, waitingSince) = (open, Stopwatch.GetTimestamp(), Stopwatch.GetTimestamp());

        var acknowledgements = new AcknowledgementQueue(open.Packets, givesVerdicts: false);
        Task[] duties =
        [
            ReceiveAsync(open.Packets, acknowledgements, ended.Token),
            acknowledgements.SendAsync(ended.Token),
            ProbeAsync(open.Packets, ended.Token),
            WatchAsync(ended.Token),
        ];
        var first = await Task.WhenAny(duties);
        connection = null;
        await ended.CancelAsync();
        await Task.WhenAll(duties).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    /// <summary>A message that two filters match might come twice, so the template stands in for those that it covers.</summary>
    private List<string> Filters() =>
        [
            .. ((string[])["operators/+/kr", "operators/+/duty", broker.ProbeTopic])
                .Where(usual => settings.Mapping?.Match(usual.Split('/')) is null)
                .Concat(settings.Mapping is { } own ? [own.Filter] : []),
        ];

    private async Task ReceiveAsync(
        PacketChannel packets,
        AcknowledgementQueue acknowledgements,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            MqttPacket? packet;
            WorkItem<IngestResult>? work = null;
            Volatile.Write(ref waitingSince, Stopwatch.GetTimestamp());
            try
            {
                packet = await packets.ReadAsync(AgentConnection.MaxPacketBytes, cancellation);
            }
            catch (PacketTooLargeException large)
            {
                // Hanging up would only bring it again.
                var skipped = await packets.SkipAsync(large, cancellation);
                (packet, work) = (
                    skipped,
                    router.Reject(
                        Anyone.Name,
                        skipped.Topic,
                        IngestStatus.BadPayload,
                        Invariant(
                            $"A packet of {large.Bytes:N0} bytes is over the limit of 256 KiB. Send smaller arrays."
                        )
                    )
                );
            }

            Volatile.Write(ref waitingSince, long.MaxValue);
            switch (packet)
            {
                case MqttPublishPacket publish:
                    await writer.EnqueueAsync(work ??= Take(publish), cancellation);
                    await acknowledgements.AddAsync(publish, work, cancellation);
                    break;
                case MqttSubAckPacket answer
                    when answer.ReasonCodes.Any(code => code != MqttSubscribeReasonCode.GrantedQoS1):
                    throw new IOException(
                        $"It refuses the subscription. Let this user read {string.Join(", ", Filters())} at QoS 1"
                    );
                case null or MqttDisconnectPacket:
                    throw new IOException(
                        $"It hung up. If that goes on, check that no other server uses the client id '{broker.ClientId}'"
                    );
            }
        }
    }

    private WorkItem<IngestResult> Take(MqttPublishPacket publish)
    {
        var (payload, now) = (publish.Payload.ToArray(), clock.Now());
        if (!publish.Topic.StartsWith($"{ServerTopics.Root}/", StringComparison.Ordinal))
        {
            return router.Read(
                Anyone,
                publish.Topic,
                payload,
                new BrokerDelivery(
                    publish.Retain,
                    (now - heardAt ?? TimeSpan.MaxValue) is var waited && waited > Prompt ? waited : default
                )
            );
        }

        if (
            publish.Topic != broker.ProbeTopic
            || !Timestamps.TryParse(Encoding.UTF8.GetString(payload), out var sentAt, out _)
        )
        {
            return new WorkItem<IngestResult>(WorkLane.Backlog, 1, _ => default);
        }

        var isCurrent = (now - sentAt).Duration() <= Prompt;
        heardAt = sentAt < now ? sentAt : now;
        if (isCurrent)
        {
            Volatile.Write(ref promptAt, Stopwatch.GetTimestamp());
            if (board.ReportBroker(null))
            {
                log.LogInformation("The broker is heard again.");
            }
        }

        // In the slow lane, it is committed after all that came before it.
        return new WorkItem<IngestResult>(WorkLane.Backlog, 1, batch =>
        {
            BrokerOutageTracker.OnHeard(batch, sentAt < now ? sentAt : now, isCurrent && board.BrokerFault is null);
            return default;
        });
    }

    private async Task ProbeAsync(PacketChannel packets, CancellationToken cancellation)
    {
        for (var number = 0; ; number++, await Task.Delay(ProbeInterval, cancellation))
        {
            // While we read nothing, a ping keeps the session, and no more probes pile up unanswered.
            var isStalled = board.Fault is not null;
            var probe = new MqttPublishPacket
            {
                Topic = broker.ProbeTopic,
                PayloadSegment = Encoding.UTF8.GetBytes(Timestamps.Format(clock.Now())),
                QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
                PacketIdentifier = (ushort)(2 + (number % 60_000)),
            };
            await packets.WriteAsync([isStalled ? MqttPingReqPacket.Instance : probe], cancellation);
        }
    }

    private async Task WatchAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(ProbeInterval, cancellation);
            if (
                Volatile.Read(ref waitingSince) is var since and not long.MaxValue
                && Stopwatch.GetElapsedTime(since) > Patience
            )
            {
                throw new OperationCanceledException();
            }

            if (Stopwatch.GetElapsedTime(Volatile.Read(ref promptAt)) > Patience)
            {
                Lose(
                    $"Readings are waiting in its queue. If that goes on, check that this user may read and write {broker.ProbeTopic}"
                );
            }
        }
    }

    private void Lose(string cause)
    {
        var fault = $"The broker {broker.Url.Authority} cannot be heard. {cause}.";
        if (!board.ReportBroker(fault))
        {
            return;
        }

        log.LogError("{Fault}", fault);

        // Live work waits out a failing store, and comes before the silences that fall due.
        _ = writer
            .EnqueueAsync(new WorkItem<bool>(WorkLane.Live, 1, batch =>
                {
                    BrokerOutageTracker.OnLost(batch);
                    return true;
                }) { ReceivedAt = heardAt }, CancellationToken.None)
            .AsTask();
    }
}
