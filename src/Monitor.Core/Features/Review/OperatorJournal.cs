using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>All that was recorded about one operator in a range, with what led up to it. Each list is oldest first.</summary>
/// <param name="Events">Of every alarm that was open at some time in the range, up to the range's end.</param>
internal sealed record OperatorJournal(
    int Number,
    OperatorId Id,
    AssignmentTimeline Assignments,
    List<DutyRow> Duties,
    List<ImportedDutyPeriod> ImportedDutyPeriods,
    List<AlarmEvent> Events
)
{
    public List<BrokerOutageRow> Outages { get; init; } = [];

    /// <summary>Leaves out operators who had been neither seen nor imported by then.</summary>
    public static List<OperatorJournal> Load(
        MonitorDb db,
        RevisionCache revisions,
        IEnumerable<WatchedOperator> operators,
        DateTime from,
        DateTime to
    )
    {
        var dutyBefore = db.Operators.Select(owner =>
            db.DutyChanges.Where(row => row.OperatorId == owner.Id && row.At <= from)
                .OrderByDescending(row => row.At)
                .ThenByDescending(row => row.Id)
                .Select(row => row.Id)
                .FirstOrDefault()
        );
        var duties = db
            .DutyChanges.Where(row => dutyBefore.Contains(row.Id))
            .Concat(db.DutyChanges.Where(row => row.At > from && row.At < to))
            .AsNoTracking()
            .AsEnumerable()
            .OrderBy(row => (row.At, row.Id))
            .ToLookup(row => row.OperatorId);

        var periodRows = db.ImportedDutyPeriods.AsNoTracking().Where(row => row.To > from && row.From < to);
        var periods = periodRows.OrderBy(row => row.From).ToLookup(row => row.OperatorId);

        var assignedBefore = db.Operators.Select(owner =>
            db.Assignments.Where(row => row.OperatorId == owner.Id && row.At <= from)
                .OrderByDescending(row => row.Id)
                .Select(row => row.Id)
                .FirstOrDefault()
        );
        var assignments = db
            .Assignments.AsNoTracking()
            .Where(row =>
                assignedBefore.Contains(row.Id)
                || (row.At > from && row.At < to)
                || periodRows.Select(period => period.AssignmentId).Contains(row.Id)
            )
            .OrderBy(row => row.Id)
            .ToLookup(row => row.OperatorId);

        var alarms = db
            .Alarms.Where(row => row.RaisedAt < to && (row.ClosedAt == null || row.ClosedAt >= from))
            .Select(row => row.Id);
        var events = db
            .AlarmEvents.AsNoTracking()
            .Where(row => alarms.Contains(row.Id) && row.At < to)
            .AsEnumerable()
            .OrderBy(row => (row.At, row.Sequence))
            .ToLookup(row => row.OperatorId, row => row.ToEvent());

        var outages = db.Outages.AsNoTracking().Where(row => row.To > from && row.From < to).ToList();
        return
        [
            .. from watched in operators
            let number = watched.Number
            where assignments.Contains(number) && (duties.Contains(number) || periods.Contains(number))
            orderby number
            select new OperatorJournal(
                number,
                watched.Id,
                new AssignmentTimeline([.. assignments[number]], [.. periods[number]], revisions),
                [.. duties[number]],
                [.. periods[number]],
                [.. events[number]]
            )
            {
                Outages = outages,
            },
        ];
    }

    public DutyRow? LiveDutyAt(DateTime time) => Duties.FindLast(row => row.At <= time);

    public ImportedDutyPeriod? ImportedDutyAt(DateTime time) => ImportedDutyPeriods.Find(period => period.Covers(time));

    public Duty DutyAt(DateTime time) => ImportedDutyAt(time) is null ? LiveDutyAt(time)?.Duty ?? Duty.Off : Duty.On;

    /// <summary>Every time at which <see cref="DutyAt"/> may change.</summary>
    public IEnumerable<DateTime> DutyChanges =>
        Duties.Select(row => row.At).Concat(ImportedDutyPeriods.SelectMany(period => new[] { period.From, period.To }));

    public List<Alarm> OpenAlarmsAt(DateTime time) =>
        [
            .. Events
                .Where(change => change.At <= time)
                .GroupBy(change => change.Alarm.Id, (_, changes) => changes.Last().Alarm)
                .Where(alarm => alarm.State != AlarmState.Closed)
                .OrderBy(alarm => alarm.Kind),
        ];
}
