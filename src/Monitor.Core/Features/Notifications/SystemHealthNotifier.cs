using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>Tells the outside how the monitor itself is doing. This cannot go through the outbox: the store may be what has failed.</summary>
internal sealed class SystemHealthNotifier(
    LiveBoard board,
    WriterLoop writer,
    NotificationSender sender,
    TimeProvider clock
) : BackgroundLoop
{
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(60);

    /// <summary>A shorter stall loses nothing and is not worth waking anyone for.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(10);
    private readonly Dictionary<string, Line> lines = [];
    private int looksWithoutCommit;
    private long seenVersion;

    protected override async Task RunAsync(CancellationToken stopping)
    {
        while (true)
        {
            await Task.Delay(200, stopping);

            // A clock that jumps makes the board look old for one look, and a writer that hangs for every look.
            looksWithoutCommit =
                board.IsReady(clock.Now()) || board.Version != Interlocked.Exchange(ref seenVersion, board.Version)
                    ? 0
                    : looksWithoutCommit + 1;
            foreach (var (id, channel) in board.Catalog.Channels)
            {
                var line = lines.TryGetValue(id, out var known) ? known : lines[id] = new Line();
                if (line.Sending.IsCompleted && (clock.Now() - line.LastAttempt).Duration() >= line.Pause)
                {
                    line.Sending =
                        channel.Settings.Type == ChannelType.Heartbeat
                            ? BeatAsync(id, line, stopping)
                            : ReportAsync(channel, line, stopping);
                }
            }
        }
    }

    private async Task BeatAsync(string id, Line line, CancellationToken stopping)
    {
        if (!board.IsWatching(clock.Now()))
        {
            return;
        }

        line.LastAttempt = clock.Now();
        var outcome = await sender.SendAsync(id, "", [], stopping);
        line.Pause = outcome.Arrived ? HeartbeatInterval : Retry;
        if (!stopping.IsCancellationRequested && outcome.Fault != board.Catalog.Channels.GetValueOrDefault(id)?.Fault)
        {
            await (
                (Task)writer.RunAsync(batch => ChannelService.RecordHealth(batch, id, outcome.Fault))
            ).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ReportAsync(ChannelView channel, Line line, CancellationToken stopping)
    {
        var now = clock.Now();
        var fault = board.Fault
            ?? (
                looksWithoutCommit >= 10 ? "The writer does not answer. Check the disk, then restart the server." : null
            );
        var since = fault is null ? board.Catalog.UnheardSince ?? board.At : board.At;
        var notice = (
            line.Announced,
            fault is null ? board.BrokerFault : $"Readings cannot be stored, so no alarm can be raised. {fault}"
        ) switch
        {
            (null, { } text) when now - since >= Patience + AlarmRule.Seconds(channel.Settings.EscalateAfterSeconds) =>
                new Notice(
                    NoticeKind.System,
                    NoticeReason.Raised,
                    Severity.Critical,
                    "System alarm: nobody is being monitored",
                    text,
                    since
                ),
            ({ } announced, null) => announced with
            {
                Reason = NoticeReason.Ended,
                Title = "All clear: monitoring has resumed",
                Text = "Readings are being stored again.",
                EndsAt = now,
            },
            _ => null,
        };
        if (notice is null || !channel.Settings.Wants(notice))
        {
            return;
        }

        line.LastAttempt = now;
        var outcome = await sender.SendAsync(
            channel.Id,
            Invariant($"{notice.StartsAt.ToUnixMs()}-{notice.Reason}"),
            [notice],
            stopping
        );
        (line.Pause, line.Announced) = outcome.Arrived
            ? (TimeSpan.Zero, notice.EndsAt is null ? notice : null)
            : (Retry, line.Announced);
    }

    private sealed class Line
    {
        public Task Sending { get; set; } = Task.CompletedTask;

        public DateTime LastAttempt { get; set; }

        public TimeSpan Pause { get; set; }

        public Notice? Announced { get; set; }
    }
}
