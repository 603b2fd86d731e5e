using System.Threading.Channels;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// One connection's publishes that await their commit. Acknowledgements leave in the order of arrival, each after its
/// commit. The window is bounded: a sender that fills it is no longer read from, so it slows down and others do not.
/// </summary>
/// <param name="givesVerdicts">A broker that passes messages on has no use for them.</param>
internal sealed class AcknowledgementQueue(PacketChannel packets, bool givesVerdicts = true)
{
    public const ushort Window = 512;
    private const int WindowWeight = 2048;
    private readonly Channel<Pending> pending = Channel.CreateBounded<Pending>(
        new BoundedChannelOptions(Window) { SingleReader = true, SingleWriter = true }
    );
    private int weight;

    /// <summary>Whether the client takes reason strings with its acknowledgements.</summary>
    public bool ExplainsRejections { get; set; }

    public async ValueTask AddAsync(
        MqttPublishPacket publish,
        WorkItem<IngestResult> work,
        CancellationToken cancellation
    )
    {
        var total = Interlocked.Add(ref weight, work.Weight);
        await pending.Writer.WriteAsync(
            new Pending(publish.QualityOfServiceLevel, publish.PacketIdentifier, work),
            cancellation
        );
        if (total > WindowWeight)
        {
            await work.Done.WaitAsync(cancellation);
        }
    }

    /// <summary>No more will come: <see cref="SendAsync"/> ends when the rest are sent.</summary>
    public void Complete() => pending.Writer.TryComplete();

    /// <summary>Throws, sending nothing more, if a message could not be stored.</summary>
    public async Task SendAsync(CancellationToken cancellation)
    {
        List<MqttPacket> ready = [];
        while (await pending.Reader.WaitToReadAsync(cancellation))
        {
            while (pending.Reader.TryPeek(out var next) && (ready.Count == 0 || next.Work.Done.IsCompletedSuccessfully))
            {
                var result = givesVerdicts
                    ? await next.Work.Done.WaitAsync(cancellation)
                    : await SettledAsync(next.Work, cancellation);
                pending.Reader.TryRead(out _);
                Interlocked.Add(ref weight, -next.Work.Weight);
                if (next.Quality != MqttQualityOfServiceLevel.AtMostOnce)
                {
                    ready.Add(Acknowledge(next, result));
                }
            }

            if (ready.Count > 0)
            {
                await packets.WriteAsync(ready, cancellation);
            }

            ready.Clear();
        }
    }

    /// <summary>A broker would bring a message that can never be stored again and again, ahead of everyone else's. The writer has logged it.</summary>
    private static async ValueTask<IngestResult> SettledAsync(
        WorkItem<IngestResult> work,
        CancellationToken cancellation
    )
    {
        try
        {
            return await work.Done.WaitAsync(cancellation);
        }
        catch (Exception error) when (error is not (OperationCanceledException or RefusedException))
        {
            return default;
        }
    }

    private MqttPacket Acknowledge(Pending publish, IngestResult result)
    {
        var reason = ExplainsRejections ? result.Reason : null;
        var code = (givesVerdicts ? result.Status : IngestStatus.Accepted) switch
        {
            IngestStatus.Accepted => MqttPubAckReasonCode.Success,
            IngestStatus.BadTopic => MqttPubAckReasonCode.TopicNameInvalid,
            IngestStatus.NotAuthorised => MqttPubAckReasonCode.NotAuthorized,
            IngestStatus.SiteFull => MqttPubAckReasonCode.QuotaExceeded,
            _ => MqttPubAckReasonCode.PayloadFormatInvalid,
        };
        return publish.Quality == MqttQualityOfServiceLevel.AtLeastOnce
            ? new MqttPubAckPacket
            {
                PacketIdentifier = publish.PacketId,
                ReasonCode = code,
                ReasonString = reason,
            }
            : new MqttPubRecPacket
            {
                PacketIdentifier = publish.PacketId,
                ReasonCode = (MqttPubRecReasonCode)code,
                ReasonString = reason,
            };
    }

    private readonly record struct Pending(
        MqttQualityOfServiceLevel Quality,
        ushort PacketId,
        WorkItem<IngestResult> Work
    );
}
