using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.History;

/// <summary>Stored readings with their Pt and Pd, under the model that was in force at each reading's time.</summary>
internal sealed class HistoryService(
    Database database,
    LiveBoard board,
    RevisionCache revisions,
    LongQueries longQueries,
    AuditLog audit
)
{
    private const int MostEventsOnAChart = 200;

    public Page<ReadingView> List(Actor actor, string operatorId, TimeRange range, PageRequest page)
    {
        var remaining = AfterCursor(range, page);
        var number = RequireAndRecordViewing(actor, operatorId);

        using var db = database.Connect();
        using var reader = new ReadingReader(db);
        var assignments = AssignmentTimeline.Load(db, revisions, number);
        var views = reader.OldestFirst(number, remaining).Select(reading => ViewOf(reading, assignments));
        return Cursor.Page(views, page, view => view.Ts.ToUnixMs());
    }

    // SQLite reads block, and a page's own thread must stay free to draw alarms.
    public async Task<ChartSeries> GetChartSeriesAsync(Actor actor, string operatorId, DateTime from, DateTime to)
    {
        // The chart of the running shift must not wait behind reports.
        var isLong = to - from > TimeSpan.FromDays(1);
        using var turn = isLong ? await longQueries.EnterAsync(CancellationToken.None) : null;
        return await Task.Run(() => GetChartSeries(actor, operatorId, from, to));
    }

    private ChartSeries GetChartSeries(Actor actor, string operatorId, DateTime from, DateTime to)
    {
        var number = RequireAndRecordViewing(actor, operatorId);
        using var db = database.Connect();
        using var reader = new ReadingReader(db);
        var readings = ReadingsForChart(reader, number, from, to);
        var assignments = AssignmentTimeline.Load(db, revisions, number);

        // Check-ins and a camera's readings are few, and an agent's can be more than memory should hold.
        List<StoredReading> others = [];
        var ofAgent = Line(SetOthersAside(readings, others), voidings: []);
        var checkIns = others.FindAll(stored => stored.Source == ReadingSource.CheckIn);
        var voidings = checkIns.Count > 0 ? new CheckInVoidings(db, new WorkPeriod(from, to), number).Of(number) : [];
        var ofCamera = others.Where(stored => stored.Source == ReadingSource.Camera).ToLookup(stored => stored.IsTrial);
        SourceSeries[] all =
        [
            new(ReadingSource.Agent, ofAgent),
            new(ReadingSource.Camera, Line(ofCamera[false], voidings: [])),
            new(ReadingSource.Camera, Line(ofCamera[true], voidings: []), IsTrial: true),
            new(ReadingSource.CheckIn, Line(checkIns, voidings)),
        ];
        var sources = all.Where(source => source.Points.Count > 0).ToList();

        // So they are read again where there are several lines to join.
        var worst = sources.FindAll(source => !source.IsTrial) switch
        {
            [] => [],
            [var only] => only.Points,
            _ => Line(readings.Where(stored => !stored.IsTrial), voidings),
        };
        return new ChartSeries(from, to, worst, EventsForChart(db, number, from, to), sources);

        List<ChartPoint> Line(IEnumerable<StoredReading> drawn, List<DateTime> voidings)
        {
            List<ChartPoint> points = [];
            foreach (var (at, kr, isLate) in ChartSeriesThinner.Thin(drawn, from, to, voidings))
            {
                Performance? performance = kr is null ? null : assignments.At(at).Model.Evaluate(kr.Value);
                points.Add(new ChartPoint(at, kr, performance, isLate));
            }

            return points;
        }
    }

    /// <summary>Gives the agent's readings, and adds each other one that it passes to the list.</summary>
    private static IEnumerable<StoredReading> SetOthersAside(
        IEnumerable<StoredReading> readings,
        List<StoredReading> others
    )
    {
        foreach (var stored in readings)
        {
            if (IsDrawnWithAgent(stored))
            {
                yield return stored;
            }
            else
            {
                others.Add(stored);
            }
        }
    }

    private static bool IsDrawnWithAgent(StoredReading stored) =>
        stored.Source is ReadingSource.Agent or ReadingSource.Import;

    private static TimeRange AfterCursor(TimeRange range, PageRequest page)
    {
        if (Cursor.Time(page) is not { } lastListed)
        {
            return range;
        }

        var beginsAfterCursor = range.From is { } from && from > lastListed;
        return beginsAfterCursor ? range : range with { From = lastListed.AddMilliseconds(1) };
    }

    private static ReadingView ViewOf(StoredReading reading, AssignmentTimeline assignments)
    {
        var (pt, pd) = assignments.At(reading.Ts).Model.Evaluate(reading.Kr);
        return new ReadingView(reading.Ts, reading.Kr, pt, pd, reading.IsLate, reading.Source, reading.IsTrial);
    }

    /// <summary>Begins with each source's last reading before the range, which may still hold at its start.</summary>
    private static IEnumerable<StoredReading> ReadingsForChart(
        ReadingReader reader,
        int number,
        DateTime from,
        DateTime to
    )
    {
        var lastBefore = reader.LastOfEachSource(number, from);
        var inRange = reader.OldestFirst(number, new TimeRange(from, to.AddMilliseconds(1)));
        return lastBefore.Concat(inRange);
    }

    /// <summary>Oldest first. Where there are too many, the newest are kept.</summary>
    private static List<AlarmEventView> EventsForChart(MonitorDb db, int number, DateTime from, DateTime to)
    {
        var newest = db
            .AlarmEvents.AsNoTracking()
            .Where(row => row.OperatorId == number && row.At >= from && row.At <= to)
            .OrderByDescending(row => row.At)
            .Take(MostEventsOnAChart)
            .AsEnumerable();
        return [.. newest.OrderBy(row => (row.At, row.Sequence)).Select(AlarmEventView.From)];
    }

    /// <summary>Gives the operator's number.</summary>
    private int RequireAndRecordViewing(Actor actor, string operatorId)
    {
        var number = board.For(actor).Require(operatorId).Number;
        audit.RecordViewing(actor, "an operator's history", number);
        return number;
    }
}
