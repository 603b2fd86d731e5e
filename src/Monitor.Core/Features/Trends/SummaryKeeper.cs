using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Trends;

/// <summary>Keeps the summaries up to date in the background, the newest day first.</summary>
internal sealed class SummaryKeeper(
    Database database,
    SummaryCalendar calendar,
    DaySummarizer summarizer,
    JobHealth health
) : PeriodicJob(health, "Summarising the history", Interval)
{
    public static readonly WorkPeriod AllTime = new(DateTime.UnixEpoch, DateTime.UnixEpoch.AddYears(1000));

    /// <summary>In real time. A request that needs them sooner does not wait for it.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim oneAtATime = new(1);

    /// <summary>Ends when all that was stale in the range at the call has been summarised.</summary>
    public async Task CatchUpAsync(WorkPeriod range, CancellationToken cancellation)
    {
        var lastMark = await AdvanceAsync(cancellation);
        await CatchUpAsync(range, lastMark, cancellation);
    }

    /// <summary>Gives the number of days that are still to do when its patience has run out.</summary>
    public async Task<int> CatchUpWithinAsync(WorkPeriod range, TimeSpan patience, CancellationToken cancellation)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        waiting.CancelAfter(patience);
        long? lastMark = null;
        try
        {
            lastMark = await AdvanceAsync(waiting.Token);
            await CatchUpAsync(range, lastMark.Value, waiting.Token);
            return 0;
        }
        catch (Exception error)
            when (error is OperationCanceledException or RefusedException && !cancellation.IsCancellationRequested)
        {
            // A store that cannot be written can still be read.
            var days = await Task.Run(() => StaleDays(range, lastMark ?? long.MaxValue).Count, cancellation);

            // Until the calendar has made its marks, finding none proves nothing.
            return lastMark is null ? Math.Max(1, days) : days;
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        oneAtATime.Dispose();
    }

    protected override Task RunOnceAsync(CancellationToken stopping) => CatchUpAsync(AllTime, stopping);

    /// <summary>Gives the id of the newest mark. Later ones are left to the next run, or a steady backlog would never let it end.</summary>
    private async Task<long> AdvanceAsync(CancellationToken cancellation)
    {
        await calendar.AdvanceAsync().WaitAsync(cancellation);
        await using var db = database.Connect();
        return await db.StaleSummaries.MaxAsync(row => (long?)row.Id, cancellation) ?? 0;
    }

    private async Task CatchUpAsync(WorkPeriod range, long lastMark, CancellationToken cancellation)
    {
        foreach (var day in await Task.Run(() => StaleDays(range, lastMark), cancellation))
        {
            await oneAtATime.WaitAsync(cancellation);
            try
            {
                await summarizer.SummarizeAsync(day, cancellation);
            }
            finally
            {
                oneAtATime.Release();
            }
        }
    }

    /// <summary>Newest first.</summary>
    private List<DateTime> StaleDays(WorkPeriod range, long lastMark)
    {
        using var db = database.Connect();
        var marks = db.StaleSummaries.Where(row => row.Id <= lastMark && row.From < range.End && row.To > range.Start);
        var starts = marks.Select(row => row.From).Distinct().ToList();
        return [.. starts.Select(start => start.Date).Distinct().OrderDescending()];
    }
}
