using System.Collections.Concurrent;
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
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);
    private readonly ConcurrentDictionary<string, Task> busy = new();

    protected override async Task RunAsync(CancellationToken stopping)
    {
        try
        {
            while (true)
            {
                await Task.Delay(Poll, stopping);
                foreach (var (id, _) in board.Catalog.Channels)
                {
                    if (busy.GetValueOrDefault(id) is not { IsCompleted: false })
                    {
                        busy[id] = Task.Run(() => DrainAsync(id, stopping), CancellationToken.None);
                    }
                }
            }
        }
        finally
        {
            // An attempt that is under way gets to finish and be recorded, or the next start would send it again.
            await Task.WhenAll(busy.Values);
        }
    }

    private async Task DrainAsync(string channel, CancellationToken stopping)
    {
        try
        {
            while (!stopping.IsCancellationRequested && await NextAsync(channel) is [var first, ..] rows)
            {
                var key = Invariant($"{first.DueAt.ToUnixMs()}-{first.Id}-{rows.Count}");
                var outcome = await sender.SendAsync(
                    channel,
                    key,
                    [.. rows.Select(Notice.From)],
                    CancellationToken.None
                );
                await RecordAsync(rows, outcome, stopping);
            }
        }
        catch (Exception error) when (database.IsStoreFault(error))
        {
            // The next poll tries again.
        }
    }

    /// <summary>The oldest notice that is due, with the no-data notices that can go in one message with it.</summary>
    private async Task<List<DeliveryRow>> NextAsync(string channel)
    {
        // By the board's time, every event that could withdraw a notice due by then has been committed.
        var now = board.At;
        await using var db = database.Connect();
        var due = db
            .Deliveries.AsNoTracking()
            .Where(row => row.State == DeliveryState.Waiting && row.Channel == channel && row.DueAt <= now)
            .OrderBy(row => row.DueAt)
            .ThenBy(row => row.Id);
        if (await due.FirstOrDefaultAsync() is not { } first || first.RetryAt > now)
        {
            return [];
        }

        if (first.Kind != NoticeKind.NoData)
        {
            return [first];
        }

        var silences = await due.Where(row => row.Kind == NoticeKind.NoData).Take(MostInOneMessage).ToListAsync();
        return [.. silences.TakeWhile(row => row.Reason == NoticeReason.Ended == (first.Reason == NoticeReason.Ended))];
    }

    /// <summary>Waits out a failing store: moving on without a record would send the message again.</summary>
    private async Task RecordAsync(List<DeliveryRow> rows, SendResult outcome, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                await writer.RunAsync(batch => Record(batch, rows, outcome));
                return;
            }
            catch (RefusedException)
            {
                await Task.Delay(Poll, stopping);
            }
        }
    }

    private static void Record(Batch batch, List<DeliveryRow> rows, SendResult outcome)
    {
        var (first, ids) = (rows[0], rows.ConvertAll(row => row.Id));
        var attempts = first.Attempts + 1;
        var state =
            outcome.Arrived ? DeliveryState.Sent
            : outcome.RefusesThisMessage && attempts >= AttemptsAtARefusedMessage ? DeliveryState.Failed
            : DeliveryState.Waiting;
        var backoff = TimeSpan.FromSeconds(Math.Min(LongestBackoff.TotalSeconds, Math.Pow(2, attempts - 1)));
        var wait =
            outcome.RetryAfter is { } asked && asked > backoff
                ? (asked < LongestRetryAfter ? asked : LongestRetryAfter)
                : backoff;
        DateTime? retryAt = state == DeliveryState.Waiting ? batch.Now + wait : null,
            sentAt = outcome.Arrived ? batch.Now : null;
        batch
            .Db.Deliveries.Where(row => ids.Contains(row.Id))
            .ExecuteUpdate(set =>
                set.SetProperty(row => row.State, state)
                    .SetProperty(row => row.Attempts, attempts)
                    .SetProperty(row => row.Fault, outcome.Fault)
                    .SetProperty(row => row.RetryAt, retryAt)
                    .SetProperty(row => row.SentAt, sentAt)
            );
        if (!outcome.Arrived)
        {
            var tooOld = batch.Now - OldestWorthSending;
            batch
                .Db.Deliveries.Where(row =>
                    row.State == DeliveryState.Waiting && row.Channel == first.Channel && row.DueAt < tooOld
                )
                .ExecuteUpdate(set =>
                    set.SetProperty(row => row.State, DeliveryState.Failed)
                        .SetProperty(row => row.RetryAt, (DateTime?)null)
                        .SetProperty(row => row.Fault, $"Given up after 24 h. {outcome.Fault}")
                );
        }

        ChannelService.RecordHealth(batch, first.Channel, outcome.Fault);
    }
}
