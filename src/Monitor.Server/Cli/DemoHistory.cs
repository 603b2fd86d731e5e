using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Simulator;

namespace OperatorMonitor.Server.Cli;

/// <summary>The demo's past: three finished shifts and the running one so far, written as a log and imported like any other.</summary>
internal static class DemoHistory
{
    private const int StepSeconds = 15;

    public static async Task ImportAsync(DataFolder folder, DateTimeZone zone, IReadOnlyList<SimulatedOperator> crew)
    {
        var now = TimeProvider.System.Now();
        var start = SiteCatalog.CalendarOf([], zone).ShiftsBackFrom(now).ElementAt(3).Start;
        var rows =
            from step in Enumerable.Range(0, (int)(now - start).TotalSeconds / StepSeconds + 1)
            let at = start.AddSeconds(step * StepSeconds)
            from member in crew
            let moment = member.At((at - now).TotalSeconds)

            // A log knows no breaks, so the workstation goes on reporting through them.
            where moment.Kr is not null || moment.OnBreak
            select Invariant($"{member.Id},{at.ToUnixMs()},{moment.Kr ?? 0.15}");
        var log = Path.Combine(folder.Path, "history.csv");
        await File.WriteAllLinesAsync(log, rows.Prepend("operator,ts,kr"));

        using var database = await DatabaseFactory.OpenAsync(folder);
        Importer.Offline(database, zone).Run(log, new ImportOptions(), null, CancellationToken.None);
    }
}
