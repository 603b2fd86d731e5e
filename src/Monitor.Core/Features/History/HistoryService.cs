using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.History;

/// <summary>Stored readings with their Pt and Pd, under the model that was in force at each reading's time.</summary>
internal sealed class HistoryService(Database database, LiveBoard board, RevisionCache revisions, AuditLog audit)
{
    private const int MostEventsOnAChart = 200;

    public Page<ReadingView> List(Actor actor, string operatorId, TimeRange range, PageRequest page)
    {
        var number = Open(actor, operatorId);
        if (Cursor.Time(page) is { } after && !(range.From > after))
        {
            range = range with { From = after.AddMilliseconds(1) };
        }

        using var db = database.Connect();
        using var reader = new ReadingReader(db);
        var terms = AssignmentTimeline.Load(db, revisions, number);
        var views = reader
            .OldestFirst(number, range)
            .Select(reading =>
            {
                var (pt, pd) = terms.At(reading.Ts).Model.Evaluate(reading.Kr);
                return new ReadingView(reading.Ts, reading.Kr, pt, pd, reading.Arrival == Arrival.Late, reading.Source);
            });
        return Cursor.Page(views, page, view => view.Ts.ToUnixMs());
    }

    // SQLite reads block, and a page's own thread must stay free to draw alarms.
    public Task<ChartSeries> GetChartSeriesAsync(Actor actor, string operatorId, DateTime from, DateTime to) =>
        Task.Run(() =>
        {
            var number = Open(actor, operatorId);
            using var db = database.Connect();
            using var reader = new ReadingReader(db);
            var before = reader
                .NewestFirst(number, new TimeRange(from.AddSeconds(-Policy.MaxSeconds), from))
                .Take(1)
                .ToList();
            var readings = before.Concat(reader.OldestFirst(number, new TimeRange(from, to.AddMilliseconds(1))));
            var terms = AssignmentTimeline.Load(db, revisions, number);
            var points = ChartSeriesThinner
                .Thin(readings, from, to)
                .Select(point => new ChartPoint(
                    point.At,
                    point.Kr,
                    point.Kr is { } kr ? terms.At(point.At).Model.Evaluate(kr) : null,
                    point.Late
                ));
            var events = db
                .AlarmEvents.AsNoTracking()
                .Where(row => row.OperatorId == number && row.At >= from && row.At <= to)
                .OrderByDescending(row => row.At)
                .Take(MostEventsOnAChart)
                .AsEnumerable()
                .OrderBy(row => (row.At, row.Sequence))
                .Select(AlarmEventView.From);
            return new ChartSeries(from, to, [.. points], [.. events]);
        });

    private int Open(Actor actor, string operatorId)
    {
        var number = board.For(actor).Require(operatorId).Number;
        audit.RecordViewing(actor, "an operator's history", number);
        return number;
    }
}
