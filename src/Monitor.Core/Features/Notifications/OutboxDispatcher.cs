using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>Empties the outbox. Each channel goes in order and on its own, so a dead one delays no other.</summary>
internal sealed class OutboxDispatcher(Database database, LiveBoard board, WriterLoop writer, NotificationSender sender)
    : BackgroundLoop
{
    public const int AttemptsAtARefusedMessage = 5;
    public static readonly TimeSpan OldestWorthSending = TimeSpan.FromHours(24);
    private const int MostInOneMessage = 1000;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);
    private readonly Dictionary<string, Task> draining = [];

    protected override async Task RunAsync(CancellationToken stopping)
    {
        try
        {
            while (true)
            {
                await Task.Delay(PollInterval, stopping);
                foreach (var id in board.Catalog.Channels.Keys)
                {
                    var isBusy = draining.TryGetValue(id, out var drain) && !drain.IsCompleted;
                    if (!isBusy)
                    {
                        draining[id] = Task.Run(() => DrainAsync(id, stopping), CancellationToken.None);
                    }
                }
            }
        }
        finally
        {
            // An attempt that is under way gets to finish and be recorded, or the next start would send it again.
            await Task.WhenAll(draining.Values);
        }
    }

    private async Task DrainAsync(string channel, CancellationToken stopping)
    {
        try
        {
            while (!stopping.IsCancellationRequested)
            {
                var rows = await NextMessageAsync(channel);
                if (rows.Count == 0)
                {
                    return;
                }

                var key = Invariant($"{rows[0].DueAt.ToUnixMs()}-{rows[0].Id}-{rows.Count}");
                var result = await sender.SendAsync(channel, key, rows.ConvertAll(Notice.From), CancellationToken.None);
                await RecordAsync(rows, result, stopping);
            }
        }
        catch (Exception error) when (database.IsStoreFault(error))
        {
            // The next poll tries again.
        }
    }

    /// <summary>The oldest notice that is due, with the no-data notices that can go in one message with it.</summary>
    private async Task<List<DeliveryRow>> NextMessageAsync(string channel)
    {
        // By the board's time, every event that could withdraw a notice due by then has been committed.
        var now = board.At;
        await using var db = database.Connect();
        var waiting = db.Deliveries.Where(row => row.State == DeliveryState.Waiting && row.Channel == channel);
        var due = waiting.AsNoTracking().Where(row => row.DueAt <= now).OrderBy(row => row.DueAt).ThenBy(row => row.Id);
        var first = await due.FirstOrDefaultAsync();
        if (first is null)
        {
            return [];
        }

        // The others wait behind it, to keep their order.
        var isBackingOff = first.RetryAt is { } retryAt && retryAt > now;
        if (isBackingOff)
        {
            return [];
        }

        if (first.Kind != NoticeKind.NoData)
        {
            return [first];
        }

        var noData = await due.Where(row => row.Kind == NoticeKind.NoData).Take(MostInOneMessage).ToListAsync();
        return [.. noData.TakeWhile(row => IsAllClear(row) == IsAllClear(first))];
    }

    private static bool IsAllClear(DeliveryRow row) => row.Reason == NoticeReason.Ended;

    /// <summary>Waits out a failing store: moving on without a record would send the message again.</summary>
    private async Task RecordAsync(List<DeliveryRow> rows, SendResult result, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                await writer.RunAsync(batch => Record(batch, rows, result));
                return;
            }
            catch (RefusedException)
            {
                await Task.Delay(PollInterval, stopping);
            }
        }
    }

    private static void Record(Batch batch, List<DeliveryRow> rows, SendResult result)
    {
        var channel = rows[0].Channel;
        var attempts = rows[0].Attempts + 1;
        var state = StateAfter(result, attempts);
        DateTime? retryAt = state == DeliveryState.Waiting ? batch.Now + WaitBeforeRetry(result, attempts) : null;
        DateTime? sentAt = result.Arrived ? batch.Now : null;

        var ids = rows.ConvertAll(row => row.Id);
        var attempted = batch.Db.Deliveries.Where(row => ids.Contains(row.Id));
        attempted.ExecuteUpdate(set =>
        {
            set.SetProperty(row => row.State, state);
            set.SetProperty(row => row.Attempts, attempts);
            set.SetProperty(row => row.Fault, result.Fault);
            set.SetProperty(row => row.RetryAt, retryAt);
            set.SetProperty(row => row.SentAt, sentAt);
        });

        if (!result.Arrived)
        {
            GiveUpOnOldNotices(batch, channel, result.Fault);
        }

        ChannelHealth.Record(batch, channel, result.Fault);
    }

    private static DeliveryState StateAfter(SendResult result, int attempts)
    {
        if (result.Arrived)
        {
            return DeliveryState.Sent;
        }

        var isHopeless = result.RefusesThisMessage && attempts >= AttemptsAtARefusedMessage;
        return isHopeless ? DeliveryState.Failed : DeliveryState.Waiting;
    }

    /// <summary>It doubles with each attempt, unless the receiver asks for longer.</summary>
    private static TimeSpan WaitBeforeRetry(SendResult result, int attempts)
    {
        var backoffSeconds = Math.Min(LongestBackoff.TotalSeconds, Math.Pow(2, attempts - 1));
        var backoff = TimeSpan.FromSeconds(backoffSeconds);
        if (result.RetryAfter is not { } asked || asked <= backoff)
        {
            return backoff;
        }

        return asked < LongestRetryAfter ? asked : LongestRetryAfter;
    }

    private static void GiveUpOnOldNotices(Batch batch, string channel, string? fault)
    {
        var oldestWorthSending = batch.Now - OldestWorthSending;
        var waiting = batch.Db.Deliveries.Where(row => row.State == DeliveryState.Waiting && row.Channel == channel);
        var tooOld = waiting.Where(row => row.DueAt < oldestWorthSending);
        tooOld.ExecuteUpdate(set =>
        {
            set.SetProperty(row => row.State, DeliveryState.Failed);
            set.SetProperty(row => row.RetryAt, (DateTime?)null);
            set.SetProperty(row => row.Fault, $"Given up after 24 h. {fault}");
        });
    }
}
