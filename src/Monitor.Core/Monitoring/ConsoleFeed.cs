using System.Collections.Concurrent;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>Tells open pages that the board has changed, off the writer's thread. All pages share one snapshot.</summary>
internal sealed class ConsoleFeed(LiveBoard board) : BackgroundLoop
{
    private static readonly TimeSpan Usual = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(40);
    private readonly ConcurrentDictionary<Subscription, Action> subscribers = new();
    private readonly SemaphoreSlim alarmChanged = new(0);
    private readonly Lock gate = new();
    private Board? snapshot;
    private volatile bool expired;

    public Board Current
    {
        get
        {
            lock (gate)
            {
                if (expired)
                {
                    (expired, snapshot) = (false, null);
                }

                return snapshot ??= board.Snapshot();
            }
        }
    }

    /// <summary>Calls back at once after an alarm changes, and twice a second otherwise. The callback must not block.</summary>
    public IDisposable Subscribe(Action changed)
    {
        var subscription = new Subscription(this);
        subscribers[subscription] = changed;
        return subscription;
    }

    public override void Dispose()
    {
        board.AlarmsChanged -= Hurry;
        base.Dispose();
        alarmChanged.Dispose();
    }

    protected override Task RunAsync(CancellationToken stopping) =>
        Task.Factory.StartNew(() => Run(stopping), stopping, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>A page draws on the thread that tells it. Telling all at once would take the whole pool, and readings would wait behind them.</summary>
    private void Run(CancellationToken stopping)
    {
        board.AlarmsChanged += Hurry;
        var halfTheCores = new ParallelOptions { MaxDegreeOfParallelism = Math.Max(1, Environment.ProcessorCount / 2) };
        for (var toldVersion = 0L; ; )
        {
            alarmChanged.Wait(Usual, stopping);
            var version = board.Version;
            if (version == toldVersion)
            {
                continue;
            }

            (toldVersion, expired) = (version, true);
            var rested = Task.Delay(Shortest, CancellationToken.None);
            Parallel.ForEach(subscribers.Values, halfTheCores, changed => changed());
            rested.Wait(stopping);
        }
    }

    private void Hurry(IReadOnlyList<AlarmView> alarms)
    {
        // The pages that a round has yet to reach get the alarm in that round.
        expired = true;
        if (alarmChanged.CurrentCount == 0)
        {
            alarmChanged.Release();
        }
    }

    private sealed class Subscription(ConsoleFeed feed) : IDisposable
    {
        public void Dispose() => feed.subscribers.TryRemove(this, out _);
    }
}
