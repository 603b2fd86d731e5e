using System.Collections.Concurrent;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// What waits for the writer. Each lane is bounded: when one is full, its senders wait and nothing is dropped.
/// </summary>
internal sealed class WorkQueue : IDisposable
{
    // The weights bound one commit to some milliseconds, which is how long an alarm can wait behind it.
    // The backlog has room for an array from each of many agents, so that a live reading behind one is still read.
    // The lanes are in the order of WorkLane.
    private readonly LaneQueue[] lanes =
    [
        new(capacity: 1024, weightPerCommit: 256),
        new(capacity: 8192, weightPerCommit: 4096),
        new(capacity: 2048, weightPerCommit: 2048),
    ];
    private readonly ManualResetEventSlim arrived = new(false, spinCount: 0);

    public bool IsEmpty => lanes.All(lane => lane.Items.IsEmpty);

    /// <summary>When the oldest live work that still waits was received.</summary>
    public DateTime? WaitingSince => lanes[(int)WorkLane.Live].Items.TryPeek(out var next) ? next.ReceivedAt : null;

    public async ValueTask AddAsync(WorkItem work, CancellationToken cancellation)
    {
        var lane = lanes[(int)work.Lane];
        await lane.Room.WaitAsync(cancellation);
        lane.Items.Enqueue(work);
        arrived.Set();
    }

    public void WaitForWork(TimeSpan longest)
    {
        arrived.Reset();
        if (IsEmpty)
        {
            arrived.Wait(longest);
        }
    }

    /// <summary>Moves one commit's worth of work from each of these lanes, in their order.</summary>
    public void Take(List<WorkItem> into, params ReadOnlySpan<WorkLane> from)
    {
        foreach (var name in from)
        {
            lanes[(int)name].Take(into);
        }
    }

    public void Dispose() => arrived.Dispose();

    private sealed class LaneQueue(int capacity, int weightPerCommit)
    {
        public ConcurrentQueue<WorkItem> Items { get; } = new();

        public SemaphoreSlim Room { get; } = new(capacity);

        public void Take(List<WorkItem> into)
        {
            var count = 0;
            var weight = 0;
            while (weight < weightPerCommit && Items.TryDequeue(out var work))
            {
                into.Add(work);
                count++;
                weight += work.Weight;
            }

            if (count > 0)
            {
                Room.Release(count);
            }
        }
    }
}
