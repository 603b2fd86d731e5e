using Microsoft.Extensions.Logging;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Features.Privacy;

/// <summary>
/// Deletes what is past its time, and what is left of erased operators. Each step is one small commit of the writer, so
/// readings never wait long, and a sweep that is cut short is finished by the next.
/// </summary>
internal sealed class RetentionSweeper(
    Database database,
    LiveBoard board,
    WriterLoop writer,
    TimeProvider clock,
    ILogger<RetentionSweeper> log
) : BackgroundLoop
{
    private const int RowsPerStep = 2000;
    private readonly SemaphoreSlim oneAtATime = new(1);
    private readonly RetentionClock steady = new(clock);
    private bool tracesRemain;

    public async Task SweepAsync(CancellationToken stopping)
    {
        await oneAtATime.WaitAsync(stopping);
        try
        {
            var (privacy, now) = (board.Catalog.Privacy, steady.Now());
            var deleted = await ClearErasedAsync(stopping);
            if (privacy.ReadingDays is { } readingDays)
            {
                deleted += await ExpireReadingsAsync(
                    Math.Max(0, now.AddDays(-readingDays).ToUnixMs() / ReadingKey.HourMs),
                    stopping
                );
            }

            if (privacy.AlarmDays is { } alarmDays)
            {
                deleted += await ExpireRecordsAsync(now.AddDays(-alarmDays), stopping);
            }

            await using var db = database.Connect();
            tracesRemain = (tracesRemain || deleted > 0) && !db.TryForgetDeleted();
        }
        finally
        {
            oneAtATime.Release();
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        oneAtATime.Dispose();
    }

    protected override async Task RunAsync(CancellationToken stopping)
    {
        // In real time and after a pause, so that a clock that is wrong at boot has been set.
        while (true)
        {
            await Task.Delay(TimeSpan.FromMinutes(5), stopping);
            try
            {
                await SweepAsync(stopping);
            }
            catch (Exception error) when (error is RefusedException || database.IsStoreFault(error))
            {
                log.LogWarning("Old data could not be deleted, and will be tried again: {Cause}", error.Message);
            }
        }
    }

    private async Task<int> ClearErasedAsync(CancellationToken stopping)
    {
        await using var db = database.Connect();

        // Assignments go last, as they are what shows that an erased operator has something left.
        var tables = db
            .Model.GetEntityTypes()
            .Where(type => type.FindProperty("OperatorId") is not null && type.ClrType != typeof(AuditRow))
            .Select(type => type.GetTableName()!)
            .OrderBy(table => table == nameof(db.Assignments))
            .ToList();
        var deleted = 0;
        foreach (
            var number in await db
                .Assignments.Select(row => row.OperatorId)
                .Distinct()
                .Where(id => !db.Operators.Any(row => row.Id == id))
                .ToListAsync(stopping)
        )
        {
            foreach (
                var hour in await db
                    .ReadingHours.Where(row => row.OperatorId == number)
                    .Select(row => row.Hour)
                    .ToListAsync(stopping)
            )
            {
                stopping.ThrowIfCancellationRequested();
                await writer.RunAsync(batch => batch.Readings.RemoveHour(number, hour));
            }

            foreach (var table in tables)
            {
                deleted += await DeleteAsync(table, "[OperatorId] = ?", number, stopping);
            }
        }

        return deleted;
    }

    private async Task<int> ExpireReadingsAsync(long firstHour, CancellationToken stopping)
    {
        await using var db = database.Connect();
        return await DeleteAsync(
                "Readings",
                "[Id] < ?",
                db.DropReadingsBefore(ReadingKey.Of(0, firstHour * ReadingKey.HourMs)),
                stopping
            )
            + await DeleteAsync(
                "ReadingHours",
                "[Hour] < ? AND ([Hour] + 1) * 3600000 * 1000000 <= coalesce((SELECT min([Id]) FROM [Readings]), 9e18)",
                firstHour,
                stopping
            )
            + await DeleteAsync("CheckIns", "[At] < ? AND NOT [InBaseline]", firstHour * ReadingKey.HourMs, stopping)
            + await DeleteAsync("Rejections", "[At] < ?", firstHour * ReadingKey.HourMs, stopping);
    }

    private async Task<int> ExpireRecordsAsync(DateTime before, CancellationToken stopping)
    {
        var deleted = 0;
        foreach (
            var (table, condition) in ((string, string)[])
                [
                    ("AlarmEvents", "[Id] IN (SELECT [Id] FROM [Alarms] WHERE [ClosedAt] < ?)"),
                    ("Alarms", "[ClosedAt] < ?"),
                    (
                        "Deliveries",
                        "[DueAt] < ? AND NOT EXISTS (SELECT 1 FROM [Alarms] WHERE [Alarms].[Id] = [AlarmId])"
                    ),
                    ("Interventions", "[At] < ?"),
                    ("Handovers", "[At] < ?"),
                    ("Stints", "[To] < ?"),
                    ("Outages", "[To] < ?"),
                    ("Audit", "[At] < ?"),
                    // The last one before the limit says what their duty was from then on.
                    (
                        "DutyChanges",
                        "[At] < ? AND EXISTS (SELECT 1 FROM [DutyChanges] later WHERE later.[OperatorId] = [DutyChanges].[OperatorId] AND later.[At] > [DutyChanges].[At] AND later.[At] < ?)"
                    ),
                ]
        )
        {
            deleted += await DeleteAsync(table, condition, before.ToUnixMs(), stopping);
        }

        await writer.RunAsync(batch =>
            batch.Catalog = batch.Catalog with
            {
                UnsignedHandovers = batch.Catalog.UnsignedHandovers.RemoveAll(note => note.At < before),
            }
        );
        return deleted;
    }

    /// <summary>The rows are looked for on a connection of our own, so that the writer only deletes.</summary>
    /// <param name="condition">With names in brackets, and ? for the value.</param>
    private async Task<int> DeleteAsync(string table, string condition, long value, CancellationToken stopping)
    {
        await using var db = database.Connect();
        var rowsThatGo = $"FROM [{table}] WHERE {condition}"
            .Replace('[', '"')
            .Replace(']', '"')
            .Replace("?", Invariant($"{value}"), StringComparison.Ordinal);
        var search = $"SELECT CAST({db.RowId} AS TEXT) {rowsThatGo} LIMIT {RowsPerStep}";
        var deleted = 0;
        while (await db.Database.SqlQueryRaw<string>(search).ToListAsync(stopping) is [_, ..] rows)
        {
            var delete = $"DELETE {rowsThatGo} AND {db.RowId} IN ('{string.Join("','", rows)}')";
            deleted += await writer.RunAsync(batch => batch.Db.Database.ExecuteSqlRaw(delete));
        }

        return deleted;
    }
}
