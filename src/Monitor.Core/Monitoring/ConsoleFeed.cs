using System.Collections.Concurrent;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// Tells open pages that the board has changed, off the writer's thread. All pages share one snapshot.
/// </summary>
internal sealed class ConsoleFeed(LiveBoard board) : BackgroundLoop
{
    private static readonly TimeSpan UsualInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(40);
    private readonly ConcurrentDictionary<Subscription, Action> subscribers = new();
    private readonly SemaphoreSlim alarmChanged = new(0);

    // Taken by the first page that asks. The writer replaces it without a lock, so it never waits for a page.
    private volatile Lazy<Board> snapshot = new(() => board.Snapshot());

    public Board Current => snapshot.Value;

    /// <summary>
    /// Calls back at once after an alarm changes, and twice a second otherwise. The callback must not block.
    /// </summary>
    public IDisposable Subscribe(Action changed)
    {
        var subscription = new Subscription(this);
        subscribers[subscription] = changed;
        return subscription;
    }

    public override void Dispose()
    {
        board.AlarmsChanged -= OnAlarmsChanged;
        base.Dispose();
        alarmChanged.Dispose();
    }

    protected override Task RunAsync(CancellationToken stopping) =>
        Task.Factory.StartNew(() => Run(stopping), stopping, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken stopping)
    {
        board.AlarmsChanged += OnAlarmsChanged;

        // A page draws on the thread that tells it. Telling all at once would take the whole pool, and readings would
        // wait behind them.
        var halfTheCores = new ParallelOptions { MaxDegreeOfParallelism = Math.Max(1, Environment.ProcessorCount / 2) };
        var toldVersion = 0L;
        while (true)
        {
            alarmChanged.Wait(UsualInterval, stopping);
            var version = board.Version;
            if (version == toldVersion)
            {
                continue;
            }

            toldVersion = version;
            ExpireSnapshot();
            var shortestIntervalPassed = Task.Delay(ShortestInterval, CancellationToken.None);
            Parallel.ForEach(subscribers.Values, halfTheCores, changed => changed());
            shortestIntervalPassed.Wait(stopping);
        }
    }

    private void OnAlarmsChanged(IReadOnlyList<AlarmView> alarms)
    {
        // The pages that a round has yet to reach get the alarm in that round.
        ExpireSnapshot();
        if (alarmChanged.CurrentCount == 0)
        {
            alarmChanged.Release();
        }
    }

    private void ExpireSnapshot() => snapshot = new Lazy<Board>(() => board.Snapshot());

    private sealed class Subscription(ConsoleFeed feed) : IDisposable
    {
        public void Dispose() => feed.subscribers.TryRemove(this, out _);
    }
}
