using System.Threading.Channels;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>Publishes each operator's state and each change of an alarm to MQTT. The writer never waits for it.</summary>
internal sealed class StateFeed(LiveBoard board, IStatePublisher outlet, TimeProvider clock) : BackgroundLoop
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1),
        Shortest = TimeSpan.FromMilliseconds(100);
    private readonly Channel<AlarmView> alarms = Channel.CreateBounded<AlarmView>(
        new BoundedChannelOptions(SiteLimits.MaxOperators) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private readonly Dictionary<int, (WatchedOperator Watched, OperatorStatus Status)> published = [];

    // The message that takes their state back may have been lost with its connection.
    private readonly HashSet<string> erased = [];

    protected override async Task RunAsync(CancellationToken stopping)
    {
        board.AlarmsChanged += changed => changed.ToList().ForEach(alarm => alarms.Writer.TryWrite(alarm));
        var alarmed = alarms.Reader.WaitToReadAsync(stopping).AsTask();
        for (object? session = null; ; await Task.Delay(Shortest, stopping))
        {
            await Task.WhenAny(alarmed, Task.Delay(Interval - Shortest, stopping));
            if (outlet.Session is not { } current)
            {
                continue;
            }

            try
            {
                await outlet.PublishAsync([.. Changes(all: current != session)], stopping);
                session = current;
            }
            catch (Exception error) when (error is IOException or InvalidOperationException)
            {
                // The next connection gets everything.
                session = null;
            }

            alarmed = alarmed.IsCompleted ? alarms.Reader.WaitToReadAsync(stopping).AsTask() : alarmed;
        }
    }

    private IEnumerable<StateMessage> Changes(bool all)
    {
        while (alarms.Reader.TryRead(out var alarm))
        {
            yield return StateTopics.Alarm(alarm);
        }

        foreach (
            var (number, (gone, _)) in published
                .Where(entry => board.ByKey(entry.Value.Watched.Id.Key)?.Number != entry.Key)
                .ToList()
        )
        {
            published.Remove(number);
            erased.Add(gone.Id.Text);
            yield return StateTopics.Erased(gone.Id.Text);
        }

        foreach (var id in all ? erased : [])
        {
            yield return StateTopics.Erased(id);
        }

        var at = board.At;
        foreach (var watched in board.Operators)
        {
            var status = watched.RuleState.StatusAt(at);
            if (
                !all
                && published.TryGetValue(watched.Number, out var last)
                && ReferenceEquals(last.Watched, watched)
                && last.Status == status
            )
            {
                continue;
            }

            published[watched.Number] = (watched, status);
            yield return StateTopics.State(watched.ViewAt(at));
        }

        yield return StateTopics.Status(board.IsWatching(clock.Now()) ? "online" : "fault", at);
    }
}
