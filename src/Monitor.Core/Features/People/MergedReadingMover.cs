using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Readings;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Core.Features.People;

/// <summary>
/// Moves the readings of merged ids, an hour in each commit. A run that is cut short is finished by the next sweep.
/// </summary>
internal sealed class MergedReadingMover(Database database, WriterLoop writer) : IDisposable
{
    private readonly SemaphoreSlim oneAtATime = new(1);

    public async Task MoveAsync(CancellationToken stopping)
    {
        await oneAtATime.WaitAsync(stopping);
        try
        {
            await using var db = database.Connect();
            var unfinished = await db
                .Aliases.AsNoTracking()
                .Where(row => row.FormerNumber != null)
                .ToListAsync(stopping);
            foreach (var alias in unfinished)
            {
                await MoveAsync(db, alias.Key, alias.FormerNumber!.Value, stopping);
            }
        }
        finally
        {
            oneAtATime.Release();
        }
    }

    public void Dispose() => oneAtATime.Dispose();

    private async Task MoveAsync(MonitorDb db, string key, int from, CancellationToken stopping)
    {
        using var reader = new ReadingReader(db);
        var hours = await db
            .ReadingHours.Where(row => row.OperatorId == from)
            .Select(row => row.Hour)
            .ToListAsync(stopping);
        foreach (var hour in hours)
        {
            stopping.ThrowIfCancellationRequested();
            var start = UnixTime.FromUnixMs(hour * ReadingKey.HourMs);
            var readings = reader.OldestFirst(from, new TimeRange(start, start.AddHours(1))).ToList();
            await writer.RunAsync(batch =>
            {
                // Asked each time, as they may have been merged again meanwhile.
                var into = batch.Db.Aliases.Where(row => row.Key == key).Select(row => row.OperatorId).Single();
                readings.ForEach(reading => batch.Readings.AddMoved(into, reading));
                batch.Readings.RemoveHour(from, hour);
            });
        }

        await writer.RunAsync(batch =>
        {
            var alias = batch.Db.Aliases.Where(row => row.Key == key);
            alias.ExecuteUpdate(set => set.SetProperty(row => row.FormerNumber, (int?)null));
        });
    }
}
