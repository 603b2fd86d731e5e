using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Data.Readings;

/// <summary>The repeated times that bear on a range, with the readings that were carried over them.</summary>
internal sealed class RepeatedTimes
{
    private readonly List<RepeatedTimeRow> spans;
    private readonly ILookup<(DateTime Until, int OperatorId), CarriedReadingRow> carried;

    private RepeatedTimes(MonitorDb db, List<RepeatedTimeRow> spans, int? only)
    {
        this.spans = spans;
        var ends = spans.ConvertAll(span => span.Until);
        var wanted = db.CarriedReadings.AsNoTracking().Where(row => only == null || row.OperatorId == only);
        List<CarriedReadingRow> rows = spans.Count == 0 ? [] : [.. wanted.Where(row => ends.Contains(row.Until))];
        carried = rows.ToLookup(row => (row.Until, row.OperatorId));
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<RepeatedTimeRow> Spans => spans;

    /// <summary>Those that reach into the range, and the last that ended before it.</summary>
    /// <param name="only">The number of the one operator who will be asked about. Null for everyone.</param>
    public static RepeatedTimes Load(MonitorDb db, DateTime from, DateTime to, int? only = null)
    {
        var begun = db.RepeatedTimes.AsNoTracking().Where(row => row.From <= to).OrderBy(row => row.Until).ToList();
        var lastBefore = begun.FindLastIndex(span => span.Until < from);
        return new RepeatedTimes(db, [.. begun.Skip(lastBefore)], only);
    }

    /// <summary>The last that had begun by this time. Null if none had.</summary>
    public RepeatedTimeRow? LastBegunBy(DateTime time) => spans.FindLast(span => span.From <= time);

    /// <summary>What was carried over the last one that had ended by this time. Null if none had.</summary>
    public CarriedReadings? CarriedBefore(DateTime time, int operatorId)
    {
        if (spans.FindLast(span => span.Until < time) is not { } last)
        {
            return null;
        }

        return CarriedOver(last, operatorId);
    }

    /// <summary>
    /// Where to stop reading rows for a range with this end. If it ends in repeated time, later rows may have been
    /// written before those in it.
    /// </summary>
    public DateTime EndOfRowsThatMayPrecede(DateTime end) =>
        LastBegunBy(end) is { } repeated ? TimeMath.Later(end, repeated.Until.AddMilliseconds(1)) : end;

    /// <summary>What was carried over those whose readings can still hold in the range, oldest first.</summary>
    public List<CarriedReadings> CarriedInto(WorkPeriod range, int operatorId)
    {
        var oldestValid = range.Start.AddSeconds(-Policy.MaxSeconds);
        var recent = spans.Where(span => span.Until >= oldestValid && span.Until < range.End);
        return [.. recent.Select(span => CarriedOver(span, operatorId))];
    }

    private CarriedReadings CarriedOver(RepeatedTimeRow span, int operatorId) =>
        new(span.Until, [.. carried[(span.Until, operatorId)]]);
}

/// <summary>What stands in for all of an operator's live readings that had arrived by <paramref name="Until"/>.</summary>
internal sealed record CarriedReadings(DateTime Until, List<CarriedReadingRow> Rows);
