using System.Diagnostics;
using System.Text;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// Finds out whether a site's own broker is heard, and tells the board and the writer. Each second the server sends
/// itself a probe with the time. Probes queue among the readings, so whatever follows one was published after it. That
/// dates the queue, and shows that readings flow.
/// </summary>
internal sealed class BrokerHealth(
    BrokerSettings broker,
    WriterLoop writer,
    LiveBoard board,
    TimeProvider clock,
    ILogger log
)
{
    public static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);

    private const int FirstProbePacketId = BrokerConnection.SubscribePacketId + 1;
    private const int ProbePacketIdCount = 60_000;

    /// <summary>A probe that is back within this shows that nothing waits in the queue.</summary>
    private static readonly TimeSpan PromptRoundTrip = TimeSpan.FromSeconds(3);
    private long lastPromptProbeAt;

    /// <summary>When the latest probe that came back was sent. Null if the broker has never been heard.</summary>
    public DateTime? HeardAt { get; set; }

    /// <summary>How long ago a probe last came back promptly, or else the connection was made.</summary>
    public TimeSpan TimeSincePromptProbe => Stopwatch.GetElapsedTime(Volatile.Read(ref lastPromptProbeAt));

    public void OnConnected() => lastPromptProbeAt = Stopwatch.GetTimestamp();

    /// <summary>The longest that a message which arrives now can have been queued. Zero if probes are prompt.</summary>
    public TimeSpan LongestWaitInQueue(DateTime now)
    {
        if (HeardAt is not { } heardAt)
        {
            return TimeSpan.MaxValue;
        }

        var waited = now - heardAt;
        return waited > PromptRoundTrip ? waited : TimeSpan.Zero;
    }

    public async Task SendProbesAsync(PacketChannel packets, CancellationToken cancellation)
    {
        for (var number = 0; ; number++)
        {
            // While the store fails we read nothing. A ping keeps the session, and no more probes pile up unanswered.
            var isStalled = board.Fault is not null;
            MqttPacket packet = isStalled ? MqttPingReqPacket.Instance : NewProbe(number);
            await packets.WriteAsync([packet], cancellation);
            await Task.Delay(ProbeInterval, cancellation);
        }
    }

    /// <summary>Takes note of a probe that came back, and gives the work that stores how far we have heard.</summary>
    public WorkItem<IngestResult> TakeProbe(DateTime sentAt, DateTime now)
    {
        var isPrompt = (now - sentAt).Duration() <= PromptRoundTrip;
        var heardUpTo = sentAt < now ? sentAt : now;
        HeardAt = heardUpTo;
        if (isPrompt)
        {
            Volatile.Write(ref lastPromptProbeAt, Stopwatch.GetTimestamp());
            ReportHeard();
        }

        // In the backlog lane, it is committed after all that came before it.
        return new WorkItem<IngestResult>(WorkLane.Backlog, weight: 1, batch =>
        {
            OutageTracker.OnHeard(batch, heardUpTo, isCurrent: isPrompt && board.BrokerFault is null);
            return default;
        });
    }

    public void ReportLost(string cause)
    {
        var fault = $"The broker {broker.Url.Authority} cannot be heard. {cause}.";
        var isNews = board.ReportBroker(fault);
        if (!isNews)
        {
            return;
        }

        log.BrokerLost(fault);

        // Live work waits out a failing store, and comes before the silences that fall due.
        var work = new WorkItem<bool>(WorkLane.Live, weight: 1, StartOutage) { ReceivedAt = HeardAt };
        _ = writer.EnqueueAsync(work, CancellationToken.None).AsTask();
    }

    private static bool StartOutage(Batch batch)
    {
        OutageTracker.OnLost(batch);
        return true;
    }

    private void ReportHeard()
    {
        var isNews = board.ReportBroker(fault: null);
        if (isNews)
        {
            log.BrokerHeard();
        }
    }

    private MqttPublishPacket NewProbe(int number) =>
        new()
        {
            Topic = broker.ProbeTopic,
            PayloadSegment = Encoding.UTF8.GetBytes(Timestamps.Format(clock.Now())),
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
            PacketIdentifier = (ushort)(FirstProbePacketId + (number % ProbePacketIdCount)),
        };
}
