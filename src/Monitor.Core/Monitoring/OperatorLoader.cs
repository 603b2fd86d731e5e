using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>Rebuilds what the server held in memory at its last commit.</summary>
internal static class OperatorLoader
{
    /// <param name="after">Only operators with a higher number than this.</param>
    /// <param name="upTo">An import may be adding more meanwhile.</param>
    public static List<WatchedOperator> LoadOperators(
        Database database,
        RevisionCache revisions,
        DateTime now,
        int after = 0,
        int upTo = int.MaxValue
    )
    {
        using var db = database.Connect();
        var newest = db
            .Assignments.Where(row => row.OperatorId > after)
            .GroupBy(row => row.OperatorId)
            .Select(group => group.Max(row => row.Id));
        var assignments = db
            .Assignments.AsNoTracking()
            .Where(row => newest.Contains(row.Id))
            .ToDictionary(row => row.OperatorId);
        var alarms = db
            .Alarms.AsNoTracking()
            .Where(row => row.ClosedAt == null && row.OperatorId > after)
            .ToLookup(row => row.OperatorId, row => row.Plain());
        using var readings = new ReadingReader(db);
        return
        [
            .. db
                .Operators.AsNoTracking()
                .Where(row => row.Id > after && row.Id <= upTo)
                .ToList()
                .Select(row =>
                {
                    var watch = row.ToRuleState() with
                    {
                        // One that has yet to arrive is from before the clock was set back.
                        Latest = readings
                            .NewestFirst(
                                row.Id,
                                new TimeRange(null, now + (2 * ReadingAdmission.LongestRunAhead)),
                                Counted.Live
                            )
                            .Where(stored => stored.ArrivedAt < now + ClockSetBackHandler.Smallest)
                            .Select(stored => (Reading?)stored.Reading)
                            .FirstOrDefault(),
                        PerformanceAlarm = alarms[row.Id].FirstOrDefault(alarm => alarm.Kind == AlarmKind.Performance),
                        NoDataAlarm = alarms[row.Id].FirstOrDefault(alarm => alarm.Kind == AlarmKind.NoData),
                    };
                    var assignment = assignments[row.Id];
                    return new WatchedOperator(
                        row.Id,
                        OperatorId.Restore(row.Text, row.Key),
                        assignment,
                        revisions.ModelAndPolicyOf(assignment),
                        watch
                    )
                    {
                        DueBackAt = row.DueBackAt,
                        RecentKr = readings.RecentKrOf(row.Id, now),
                    };
                }),
        ];
    }
}
