using Microsoft.EntityFrameworkCore;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>Whether a site slows down as its history grows tenfold. The two sites are measured in turns.</summary>
internal static class LongHistory
{
    private const int Operators = 100;
    private const long Shift = 8 * 3600;

    public static async Task RunAsync()
    {
        var end = Traffic.Now / ReadingKey.HourMs * 3600;
        using ServerProcess small = await SiteAsync(end, seconds: 100_020),
            large = await SiteAsync(end, seconds: 1_000_020);
        var random = new Random(1);
        long Moment(ServerProcess site) => end - random.Next((site == small ? 100_000 : 1_000_000) - (int)Shift);

        async Task CompareAsync(
            string work,
            string unit,
            int runs,
            double limit,
            Func<ServerProcess, Task<double>> measure
        )
        {
            List<(double Small, double Large)> values = [];
            for (var run = 0; run < runs; run++)
            {
                values.Add((await measure(small), await measure(large)));
            }

            var (few, many) = (values.Select(pair => pair.Small).Median(), values.Select(pair => pair.Large).Median());
            Table.Row(
                $"{work}, with 10 M and 100 M stored",
                $"{few:N0} and {many:N0}{unit} (medians of {runs})",
                double.IsFinite(limit) ? $"1.5 ×, {limit} ms" : "1.5 ×",
                Math.Max(few / many, many / few) <= 1.5 && many < limit
            );
        }

        static async Task<double> OnceAsync(Func<Task> work) => (await Table.TimeAsync(1, work))[0];
        await CompareAsync("Start-up", " ms", 5, double.PositiveInfinity, async site =>
        {
            await site.Process.StopAsync();
            return await OnceAsync(site.StartAsync);
        });
        await CompareAsync("An 8 h chart", " ms", 41, 100, site =>
            Moment(site) is var to
                ? OnceAsync(() =>
                    site.Api.GetAsync($"operators/op-{random.Next(Operators)}/course?from={to - Shift}&to={to}")
                )
                : null!
        );
        await CompareAsync("A replay seek", " ms", 41, 100, site =>
            OnceAsync(() => site.Api.GetAsync($"replay?at={Moment(site)}"))
        );
        await CompareAsync("Ingest", "/s", 5, double.PositiveInfinity, async site =>
            (await Throughput.MeasureAsync(site, 1, 512, new Traffic(1000, 1).Flood)).PerSecond
        );
    }

    /// <summary>A reading a second and an alarm an hour for each operator, written straight into the tables.</summary>
    private static async Task<ServerProcess> SiteAsync(long end, int seconds)
    {
        var server = await ServerProcess.StartNewAsync();
        using (var agent = await server.ConnectAsync())
        {
            for (var number = 0; number < Operators; number++)
            {
                await agent.SendAsync($"op-{number}", 0.1);
            }
        }

        await server.Process.StopAsync();
        using (var database = await DatabaseFactory.OpenAsync(new DataFolder(server.Folder)))
        {
            await using var db = database.Connect();
            await db.Database.OpenConnectionAsync();
            var (first, last) = ((end - seconds) * 1000, (end * 1000) - 1);
            await db.Database.ExecuteSqlAsync(
                $"DELETE FROM Readings; DELETE FROM ReadingHours; UPDATE Assignments SET At = {first}; UPDATE DutyChanges SET At = {first}, Since = {first}"
            );
            await db.Database.ExecuteSqlAsync(
                $"""
                WITH RECURSIVE hours(hour) AS (SELECT {first
                    / ReadingKey.HourMs} UNION ALL SELECT hour + 1 FROM hours WHERE hour < {last / ReadingKey.HourMs})
                INSERT INTO ReadingHours (OperatorId, Hour, Counted) SELECT Id, hour, 1 FROM Operators, hours
                """
            );
            await db.Database.ExecuteSqlAsync(
                $"""
                CREATE TEMP TABLE slot AS WITH RECURSIVE seconds(ms) AS (SELECT 0 UNION ALL SELECT ms + 1000 FROM seconds WHERE ms < {ReadingKey.SlotMs
                    - 1000})
                SELECT Id * {ReadingKey.SlotMs} + ms AS place, 0.1 + abs(random() % 1500) / 10000.0 AS kr FROM Operators, seconds ORDER BY 1
                """
            );
            foreach (var slots in Enumerable.Range(0, seconds / 30).Chunk(200))
            {
                db.CommitBesideWriter(() =>
                    Array.ForEach(slots, slot =>
                        db.Database.ExecuteSql(
                            $"INSERT INTO Readings (Id, Kr, ValidSeconds, DelayMs, Arrival) SELECT {ReadingKey.Of(0, first + (slot * ReadingKey.SlotMs))} + place, kr, 60, 5, 0 FROM slot"
                        )
                    )
                );
            }

            for (var hour = 0; hour < seconds / 3600; hour++)
            {
                db.CommitBesideWriter(() => AddAlarms(db, hour, UnixTime.FromUnixMs(first).AddHours(hour)));
            }
        }

        await server.StartAsync();
        return server;
    }

    private static void AddAlarms(MonitorDb db, int hour, DateTime start)
    {
        for (var number = 1; number <= Operators; number++)
        {
            var at = start.AddSeconds(number * 30);
            var alarm = new Alarm
            {
                Id = (hour * Operators) + number,
                Kind = AlarmKind.Performance,
                Severity = Severity.Warning,
                PeakSeverity = Severity.Warning,
                Causes = Causes.Pd,
                State = AlarmState.Acknowledged,
                RaisedAt = at,
                BeganAt = at,
            };
            var ended = new AlarmEvent(
                at.AddMinutes(5),
                AlarmChange.Ended,
                alarm with
                {
                    State = AlarmState.Closed,
                    EndedAt = at.AddMinutes(5),
                },
                0.2,
                null,
                null
            );
            db.AddRange(
                new AlarmRow(number, ended),
                new AlarmEventRow(number, new AlarmEvent(at, AlarmChange.Raised, alarm, 0.4, null, null)),
                new AlarmEventRow(number, ended)
            );
        }
    }
}
