using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>
/// Tells the outside how the monitor itself is doing, with heartbeats and system alarms. These cannot go through the
/// outbox: the store may be what has failed.
/// </summary>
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

    private const int PollsUntilWriterIsStuck = 10;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, ChannelState> states = [];
    private int pollsWithoutCommit;
    private long seenVersion;

    protected override async Task RunAsync(CancellationToken stopping)
    {
        while (true)
        {
            await Task.Delay(PollInterval, stopping);
            CountPollsWithoutCommit();
            foreach (var channel in board.Catalog.Channels.Values)
            {
                StartSendingIfDue(channel, stopping);
            }
        }
    }

    /// <summary>
    /// A clock that jumps makes the board look old for one poll. A writer that hangs does so for every poll.
    /// </summary>
    private void CountPollsWithoutCommit()
    {
        if (board.IsReady(clock.Now()))
        {
            pollsWithoutCommit = 0;
            return;
        }

        var version = board.Version;
        pollsWithoutCommit = version == seenVersion ? pollsWithoutCommit + 1 : 0;
        seenVersion = version;
    }

    private void StartSendingIfDue(ChannelView channel, CancellationToken stopping)
    {
        if (!states.TryGetValue(channel.Id, out var state))
        {
            state = new ChannelState();
            states[channel.Id] = state;
        }

        if (!state.MaySendAt(clock.Now()))
        {
            return;
        }

        if (channel.Settings.Type == ChannelType.Heartbeat)
        {
            state.Sending = SendHeartbeatAsync(channel.Id, state, stopping);
        }
        else
        {
            state.Sending = SendNewsAsync(channel, state, stopping);
        }
    }

    private async Task SendHeartbeatAsync(string id, ChannelState state, CancellationToken stopping)
    {
        if (!board.IsWatching(clock.Now()))
        {
            return;
        }

        state.LastAttempt = clock.Now();
        var result = await sender.SendAsync(id, key: "", notices: [], stopping);
        state.Pause = result.Arrived ? HeartbeatInterval : RetryInterval;

        var knownFault = board.Catalog.Channels.GetValueOrDefault(id)?.Fault;
        if (stopping.IsCancellationRequested || result.Fault == knownFault)
        {
            return;
        }

        // If this cannot be stored, the next heartbeat tries again.
        var recording = writer.RunAsync(batch => ChannelHealth.Record(batch, id, result.Fault));
        await recording.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task SendNewsAsync(ChannelView channel, ChannelState state, CancellationToken stopping)
    {
        var now = clock.Now();
        var notice = NewsFor(channel, state.Announced, now);
        if (notice is null || !channel.Settings.Wants(notice))
        {
            return;
        }

        state.LastAttempt = now;
        var key = Invariant($"{notice.StartsAt.ToUnixMs()}-{notice.Reason}");
        var result = await sender.SendAsync(channel.Id, key, [notice], stopping);
        if (!result.Arrived)
        {
            state.Pause = RetryInterval;
            return;
        }

        var wasAllClear = notice.EndsAt is not null;
        state.Pause = TimeSpan.Zero;
        state.Announced = wasAllClear ? null : notice;
    }

    /// <summary>A system alarm or its all-clear. Null if the channel knows how things stand.</summary>
    private Notice? NewsFor(ChannelView channel, Notice? announced, DateTime now)
    {
        var outage = CurrentOutage();
        if (announced is not null)
        {
            return outage is null ? AllClear(announced, now) : null;
        }

        var patience = Patience + AlarmRule.Seconds(channel.Settings.EscalateAfterSeconds);
        if (outage is null || now - outage.Since < patience)
        {
            return null;
        }

        return new Notice(
            NoticeKind.System,
            NoticeReason.Raised,
            Severity.Critical,
            "System alarm: nobody is being monitored",
            outage.Cause,
            outage.Since
        );
    }

    /// <summary>Null while all is well.</summary>
    private Outage? CurrentOutage()
    {
        var storeFault = board.Fault;
        if (storeFault is null && pollsWithoutCommit >= PollsUntilWriterIsStuck)
        {
            storeFault = "The writer does not answer. Check the disk, then restart the server.";
        }

        if (storeFault is not null)
        {
            return new Outage($"Readings cannot be stored, so no alarm can be raised. {storeFault}", board.At);
        }

        if (board.BrokerFault is { } brokerFault)
        {
            return new Outage(brokerFault, board.Catalog.UnheardSince ?? board.At);
        }

        return null;
    }

    private static Notice AllClear(Notice announced, DateTime now) =>
        announced with
        {
            Reason = NoticeReason.Ended,
            Title = "All clear: monitoring has resumed",
            Text = "Readings are being stored again.",
            EndsAt = now,
        };

    private sealed record Outage(string Cause, DateTime Since);

    private sealed class ChannelState
    {
        public Task Sending { get; set; } = Task.CompletedTask;

        public DateTime LastAttempt { get; set; }

        /// <summary>How long to wait after the last attempt.</summary>
        public TimeSpan Pause { get; set; }

        /// <summary>The system alarm that the channel has been told of, until its all-clear.</summary>
        public Notice? Announced { get; set; }

        public bool MaySendAt(DateTime now) => Sending.IsCompleted && (now - LastAttempt).Duration() >= Pause;
    }
}
