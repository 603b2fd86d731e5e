using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Simulator;

namespace OperatorMonitor.Server.Cli;

/// <summary>
/// The demo's past: three finished shifts and the running one so far, written as a log and imported like any other.
/// </summary>
internal static class DemoHistory
{
    private const int FinishedShifts = 3;
    private const int StepSeconds = 15;
    private const double KrOnBreak = 0.15;

    public static async Task ImportAsync(DataFolder folder, DateTimeZone zone, IReadOnlyList<SimulatedOperator> crew)
    {
        var now = TimeProvider.System.Now();
        var shiftsNewestFirst = SiteCatalog.CalendarOf([], zone).ShiftsBackFrom(now);
        var start = shiftsNewestFirst.ElementAt(FinishedShifts).Start;
        var logPath = Path.Combine(folder.Path, "history.csv");
        await File.WriteAllLinesAsync(logPath, LogLines(crew, start, now));

        using var database = await DatabaseFactory.OpenAsync(folder);
        Importer.Offline(database, zone).Run(logPath, new ImportOptions(), progress: null, CancellationToken.None);
    }

    private static IEnumerable<string> LogLines(IReadOnlyList<SimulatedOperator> crew, DateTime start, DateTime now)
    {
        yield return "operator,ts,kr";

        var lastStep = (int)(now - start).TotalSeconds / StepSeconds;
        for (var step = 0; step <= lastStep; step++)
        {
            var at = start.AddSeconds(step * StepSeconds);
            foreach (var member in crew)
            {
                var moment = member.At((at - now).TotalSeconds);

                // A log cannot record a break, so the workstation goes on reporting through it.
                if (moment.Kr is not null || moment.OnBreak)
                {
                    var kr = moment.Kr ?? KrOnBreak;
                    yield return Invariant($"{member.Id},{at.ToUnixMs()},{kr}");
                }
            }
        }
    }
}
