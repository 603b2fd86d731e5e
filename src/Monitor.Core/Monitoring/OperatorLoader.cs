using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>Rebuilds what the server held in memory about its operators at its last commit.</summary>
internal static class OperatorLoader
{
    /// <param name="after">Only operators with a higher number than this.</param>
    /// <param name="upTo">The highest number to load, as an import may be adding more meanwhile.</param>
    public static List<WatchedOperator> LoadOperators(
        Database database,
        RevisionCache revisions,
        DateTime now,
        int after = 0,
        int upTo = int.MaxValue
    )
    {
        using var db = database.Connect();
        var assignments = LoadNewestAssignments(db, after);
        var openAlarmRows = db.Alarms.AsNoTracking().Where(row => row.ClosedAt == null && row.OperatorId > after);
        var openAlarms = openAlarmRows.ToLookup(row => row.OperatorId, row => row.Plain());
        using var readings = new ReadingReader(db);
        var rows = db.Operators.AsNoTracking().Where(row => row.Id > after && row.Id <= upTo).ToList();

        List<WatchedOperator> operators = [];
        foreach (var row in rows)
        {
            var state = row.ToRuleState() with
            {
                Latest = LoadLatestReading(readings, row.Id, now),
                PerformanceAlarm = openAlarms[row.Id].FirstOrDefault(alarm => alarm.Kind == AlarmKind.Performance),
                NoDataAlarm = openAlarms[row.Id].FirstOrDefault(alarm => alarm.Kind == AlarmKind.NoData),
            };
            var id = OperatorId.Restore(row.Text, row.Key);
            var assignment = assignments[row.Id];
            var watched = new WatchedOperator(row.Id, id, assignment, revisions.ModelAndPolicyOf(assignment), state)
            {
                DueBackAt = row.DueBackAt,
                RecentKr = readings.RecentKrOf(row.Id, now),
            };
            operators.Add(watched);
        }

        return operators;
    }

    private static Dictionary<int, Assignment> LoadNewestAssignments(MonitorDb db, int after)
    {
        var byOperator = db.Assignments.Where(row => row.OperatorId > after).GroupBy(row => row.OperatorId);
        var newestIds = byOperator.Select(group => group.Max(row => row.Id));
        var newest = db.Assignments.AsNoTracking().Where(row => newestIds.Contains(row.Id));
        return newest.ToDictionary(row => row.OperatorId);
    }

    private static Reading? LoadLatestReading(ReadingReader readings, int number, DateTime now)
    {
        // Readings without ts may have pushed their times ahead of the clock.
        var range = new TimeRange(To: now + (2 * ReadingAdmission.LongestRunAhead));
        foreach (var stored in readings.NewestFirst(number, range, Counted.Live))
        {
            var isFromBeforeClockWasSetBack = stored.ArrivedAt >= now + ClockSetBackHandler.Smallest;
            if (!isFromBeforeClockWasSetBack)
            {
                return stored.Reading;
            }
        }

        return null;
    }
}
