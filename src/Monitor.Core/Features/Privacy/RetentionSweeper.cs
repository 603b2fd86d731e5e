using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.People;
using OperatorMonitor.Core.Features.Trends;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Features.Privacy;

/// <summary>
/// Deletes what is past its time, and what is left of erased operators. Each step is one small commit of the writer,
/// so readings never wait long, and a sweep that is cut short is finished by the next.
/// </summary>
internal sealed class RetentionSweeper(
    Database database,
    LiveBoard board,
    WriterLoop writer,
    MergedReadingMover merges,
    SummaryKeeper summaries,
    TimeProvider clock,
    JobHealth health
) : PeriodicJob(health, "Deleting old data", Interval)
{
    private const int RowsPerStep = 2000;

    /// <summary>The first sweep waits as long, so that a clock that is wrong at boot has been set.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(5);

    /// <summary>What is kept as long as alarms are, in the order of deletion. Each ? stands for the limit.</summary>
    private static readonly (string Table, string Condition)[] ExpiredRecords =
    [
        ("AlarmEvents", "[Id] IN (SELECT [Id] FROM [Alarms] WHERE [ClosedAt] < ?)"),
        ("Alarms", "[ClosedAt] < ?"),
        ("Deliveries", "[DueAt] < ? AND NOT EXISTS (SELECT 1 FROM [Alarms] WHERE [Alarms].[Id] = [AlarmId])"),
        ("Interventions", "[At] < ?"),
        ("Handovers", "[At] < ?"),
        ("Stints", "[To] < ?"),
        ("Imports", "[At] < ? AND [Upload] IS NULL"),
        ("Outages", "[To] < ?"),
        ("BreakRequests", "[AnsweredAt] < ?"),
        ("RosterDuties", "[End] < ?"),
        ("Audit", "[At] < ?"),
        ("Summaries", "[Day] + 86400000 <= ?"),
        // The last one before the limit stays, since it says what their duty was from then on.
        (
            "DutyChanges",
            "[At] < ? AND EXISTS (SELECT 1 FROM [DutyChanges] later WHERE later.[OperatorId] = [DutyChanges].[OperatorId] AND later.[Id] > [DutyChanges].[Id] AND later.[At] < ?)"
        ),
    ];

    /// <summary>They say who sat where, and are needed for as long as a reading or an alarm is judged by them.</summary>
    private const string ReplacedAssignments =
        "[At] < ? AND NOT EXISTS (SELECT 1 FROM [Stints] WHERE [AssignmentId] = [Assignments].[Id]) AND EXISTS (SELECT 1 FROM [Assignments] later WHERE later.[OperatorId] = [Assignments].[OperatorId] AND later.[Id] > [Assignments].[Id] AND later.[At] < ?)";

    private readonly SemaphoreSlim oneAtATime = new(1);
    private readonly RetentionClock retentionClock = new(clock);

    /// <summary>Whether the store still has to remove the traces of rows that an earlier sweep deleted.</summary>
    private bool tracesRemain;

    public async Task SweepAsync(CancellationToken stopping)
    {
        await oneAtATime.WaitAsync(stopping);
        try
        {
            var privacy = board.Catalog.Privacy;
            var now = retentionClock.Now();

            // This comes first, so that the erasure of someone reaches what was merged into them.
            await merges.MoveAsync(stopping);
            var deleted = await ClearErasedAsync(stopping);
            if (privacy.ReadingDays is { } readingDays)
            {
                deleted += await ExpireReadingsAsync(now.AddDays(-readingDays), stopping);
            }

            if (privacy.AlarmDays is { } alarmDays)
            {
                deleted += await ExpireRecordsAsync(now.AddDays(-alarmDays), stopping);
            }

            if (privacy is { ReadingDays: { } ofReadings, AlarmDays: { } ofAlarms })
            {
                var before = now.AddDays(-Math.Max(ofReadings, ofAlarms) - 1);
                deleted += await DeleteAsync("Assignments", ReplacedAssignments, before.ToUnixMs(), stopping);
            }

            await using var db = database.Connect();
            if (tracesRemain || deleted > 0)
            {
                tracesRemain = !db.TryForgetDeleted();
            }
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

    protected override Task RunOnceAsync(CancellationToken stopping) => SweepAsync(stopping);

    private async Task<int> ClearErasedAsync(CancellationToken stopping)
    {
        await using var db = database.Connect();
        var tables = TablesToClear(db);
        var erasedNumbers = await db
            .Assignments.Select(row => row.OperatorId)
            .Distinct()
            .Where(id => !db.Operators.Any(row => row.Id == id))
            .ToListAsync(stopping);

        var deleted = 0;
        foreach (var number in erasedNumbers)
        {
            await RemoveReadingsAsync(db, number, stopping);
            foreach (var table in tables)
            {
                deleted += await DeleteAsync(table, "[OperatorId] = ?", number, stopping);
            }
        }

        return deleted;
    }

    /// <summary>Every table whose rows belong to an operator, apart from the audit log.</summary>
    private static List<string> TablesToClear(MonitorDb db)
    {
        var tables = db
            .Model.GetEntityTypes()
            .Where(type => type.FindProperty("OperatorId") is not null && type.ClrType != typeof(AuditRow))
            .Select(type => type.GetTableName()!);

        // Assignments go last, as they are what shows that an erased operator has something left.
        return [.. tables.OrderBy(table => table == nameof(db.Assignments))];
    }

    private async Task RemoveReadingsAsync(MonitorDb db, int number, CancellationToken stopping)
    {
        var hours = await db
            .ReadingHours.Where(row => row.OperatorId == number)
            .Select(row => row.Hour)
            .ToListAsync(stopping);
        foreach (var hour in hours)
        {
            stopping.ThrowIfCancellationRequested();
            await writer.RunAsync(batch => batch.Readings.RemoveHour(number, hour));
        }
    }

    /// <summary>Only whole hours go. Check-ins, sleeps and rejections are kept as long as readings are.</summary>
    private async Task<int> ExpireReadingsAsync(DateTime before, CancellationToken stopping)
    {
        // An hour stays listed while any of its readings is left: the product is the first key of the next hour.
        const string EmptiedHours =
            "[Hour] < ? AND ([Hour] + 1) * 3600000 * 1000000 <= coalesce((SELECT min([Id]) FROM [Readings]), 9e18)";

        var firstKeptHour = Math.Max(0, before.ToUnixMs() / ReadingKey.HourMs);
        var firstKeptMs = firstKeptHour * ReadingKey.HourMs;
        await SummarizeBeforeExpiryAsync(UnixTime.FromUnixMs(firstKeptMs), stopping);
        await using var db = database.Connect();
        var deleteBelowKey = db.DropReadingsBefore(ReadingKey.Of(operatorId: 0, firstKeptMs));

        var deleted = await DeleteAsync("Readings", "[Id] < ?", deleteBelowKey, stopping);
        deleted += await DeleteAsync("ReadingHours", EmptiedHours, firstKeptHour, stopping);
        deleted += await DeleteAsync("CarriedReadings", "[Ts] < ?", firstKeptMs, stopping);
        deleted += await DeleteAsync("CameraSights", "[At] < ?", firstKeptMs, stopping);
        deleted += await DeleteAsync("SleepReports", "[Awake] < ?", firstKeptMs, stopping);
        deleted += await DeleteAsync("DeskSessions", "[At] < ?", firstKeptMs, stopping);
        deleted += await DeleteAsync("CheckIns", "[At] < ? AND NOT [InBaseline]", firstKeptMs, stopping);
        deleted += await DeleteAsync("Rejections", "[At] < ?", firstKeptMs, stopping);
        return deleted;
    }

    /// <summary>Trends outlive the readings, so none goes before it is in the summaries.</summary>
    private async Task SummarizeBeforeExpiryAsync(DateTime firstKept, CancellationToken stopping)
    {
        // A reading may hold for a day.
        await summaries.CatchUpAsync(SummaryKeeper.AllTime with { End = firstKept.AddDays(1) }, stopping);
        await writer.RunAsync(batch =>
        {
            var outdated = batch.Db.SummaryState.Where(row =>
                row.ReadingsKeptFrom == null || row.ReadingsKeptFrom < firstKept
            );
            outdated.ExecuteUpdate(set => set.SetProperty(row => row.ReadingsKeptFrom, firstKept));
        });
    }

    private async Task<int> ExpireRecordsAsync(DateTime before, CancellationToken stopping)
    {
        var deleted = 0;
        foreach (var (table, condition) in ExpiredRecords)
        {
            deleted += await DeleteAsync(table, condition, before.ToUnixMs(), stopping);
        }

        await writer.RunAsync(batch =>
        {
            var kept = batch.Catalog.UnsignedHandovers.RemoveAll(note => note.At < before);
            batch.Catalog = batch.Catalog with { UnsignedHandovers = kept };
        });
        return deleted;
    }

    /// <summary>The rows are looked for on a connection of our own, so that the writer only deletes.</summary>
    /// <param name="condition">With names in brackets, and ? for the value.</param>
    private async Task<int> DeleteAsync(string table, string condition, long value, CancellationToken stopping)
    {
        await using var db = database.Connect();
        var fromWhere = $"FROM [{table}] WHERE {condition}"
            .Replace('[', '"')
            .Replace(']', '"')
            .Replace("?", Invariant($"{value}"), StringComparison.Ordinal);
        var search = $"SELECT CAST({db.RowId} AS TEXT) {fromWhere} LIMIT {RowsPerStep}";
        var deleted = 0;
        while (true)
        {
            var rowIds = await db.Database.SqlQueryRaw<string>(search).ToListAsync(stopping);
            if (rowIds.Count == 0)
            {
                return deleted;
            }

            var idList = string.Join("','", rowIds);
            var delete = $"DELETE {fromWhere} AND {db.RowId} IN ('{idList}')";
            deleted += await writer.RunAsync(batch => batch.Db.Database.ExecuteSqlRaw(delete));
        }
    }
}
