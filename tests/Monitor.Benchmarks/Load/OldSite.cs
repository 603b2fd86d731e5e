using Microsoft.EntityFrameworkCore;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Data.Readings;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>
/// A server with a reading a second and an alarm an hour for each operator, written straight into the tables and then
/// summarised.
/// </summary>
/// <param name="End">Where the history ends, in Unix seconds.</param>
/// <param name="Seconds">How long it is.</param>
internal sealed record OldSite(ServerProcess Server, long End, int Seconds) : IDisposable
{
    public const int Operators = 100;

    private const int SlotsPerCommit = 200;

    private long FirstMs => (End - Seconds) * 1000;

    public static async Task<OldSite> StartAsync(int seconds)
    {
        var lastFullHour = Traffic.Now / ReadingKey.HourMs * 3600;
        var site = new OldSite(await ServerProcess.StartNewAsync(), lastFullHour, seconds);
        try
        {
            await site.RegisterOperatorsAsync();
            await site.Server.Process.StopAsync();
            await site.WriteHistoryAsync();
            await site.Server.StartAsync();

            // A site that has run for this long has its summaries, and is not busy making them.
            await Summaries.WaitAsync(site.Server, $"from={site.End - seconds}&to={site.End}");
            return site;
        }
        catch
        {
            site.Dispose();
            throw;
        }
    }

    public void Dispose() => Server.Dispose();

    private static void AddAlarm(MonitorDb db, long id, int number, DateTime at)
    {
        var end = at.AddMinutes(5);
        var open = new Alarm
        {
            Id = id,
            Kind = AlarmKind.Performance,
            Severity = Severity.Warning,
            PeakSeverity = Severity.Warning,
            Causes = Causes.Pd,
            State = AlarmState.Acknowledged,
            RaisedAt = at,
            BeganAt = at,
        };
        var closed = open with { State = AlarmState.Closed, EndedAt = end };
        var raised = new AlarmEvent(at, AlarmChange.Raised, open, 0.4, null, null);
        var ended = new AlarmEvent(end, AlarmChange.Ended, closed, 0.2, null, null);
        db.AddRange(new AlarmRow(number, ended), new AlarmEventRow(number, raised), new AlarmEventRow(number, ended));
    }

    private async Task RegisterOperatorsAsync()
    {
        using var agent = await Server.ConnectAsync();
        for (var number = 0; number < Operators; number++)
        {
            await agent.SendAsync($"op-{number}", 0.1);
        }
    }

    private async Task WriteHistoryAsync()
    {
        using var database = await DatabaseFactory.OpenAsync(new DataFolder(Server.Folder));
        await using var db = database.Connect();

        // A temporary table lasts only as long as its connection.
        await db.Database.OpenConnectionAsync();
        BackdateRegistrations(db);
        WriteReadingHours(db);
        WriteReadings(db);
        for (var hour = 0; hour < Seconds / 3600; hour++)
        {
            db.CommitBesideWriter(() => AddAlarms(db, hour));
        }
    }

    private void BackdateRegistrations(MonitorDb db) =>
        db.Database.ExecuteSql(
            $"""
            DELETE FROM Readings;
            DELETE FROM ReadingHours;
            UPDATE Assignments SET At = {FirstMs};
            UPDATE DutyChanges SET At = {FirstMs}, Since = {FirstMs}
            """
        );

    private void WriteReadingHours(MonitorDb db)
    {
        var first = FirstMs / ReadingKey.HourMs;
        var last = (End / 3600) - 1;
        db.Database.ExecuteSql(
            $"""
            WITH RECURSIVE hours(hour) AS (SELECT {first} UNION ALL SELECT hour + 1 FROM hours WHERE hour < {last})
            INSERT INTO ReadingHours (OperatorId, Hour, Counted) SELECT Id, hour, 1 FROM Operators, hours
            """
        );
    }

    /// <summary>Makes up the readings of one slot, and copies them into every slot.</summary>
    private void WriteReadings(MonitorDb db)
    {
        var lastMs = ReadingKey.SlotMs - 1000;
        db.Database.ExecuteSql(
            $"""
            CREATE TEMP TABLE slot AS
            WITH RECURSIVE seconds(ms) AS (SELECT 0 UNION ALL SELECT ms + 1000 FROM seconds WHERE ms < {lastMs})
            SELECT Id * {ReadingKey.SlotMs} + ms AS place, 0.1 + abs(random() % 1500) / 10000.0 AS kr
            FROM Operators, seconds ORDER BY 1
            """
        );
        var slotCount = (int)(Seconds * 1000L / ReadingKey.SlotMs);
        foreach (var slots in Enumerable.Range(0, slotCount).Chunk(SlotsPerCommit))
        {
            db.CommitBesideWriter(() => CopyInto(db, slots));
        }
    }

    private void CopyInto(MonitorDb db, int[] slots)
    {
        foreach (var slot in slots)
        {
            var firstKey = ReadingKey.Of(0, FirstMs + ((long)slot * ReadingKey.SlotMs));
            db.Database.ExecuteSql(
                $"""
                INSERT INTO Readings (Id, Kr, ValidSeconds, DelayMs, Arrival)
                SELECT {firstKey} + place, kr, 60, 5, 0 FROM slot
                """
            );
        }
    }

    private void AddAlarms(MonitorDb db, int hour)
    {
        var start = UnixTime.FromUnixMs(FirstMs).AddHours(hour);
        for (var number = 1; number <= Operators; number++)
        {
            AddAlarm(db, id: (hour * Operators) + number, number, at: start.AddSeconds(number * 30));
        }
    }
}
