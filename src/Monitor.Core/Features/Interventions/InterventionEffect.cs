using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Interventions;

/// <summary>Finds the reading that shows whether an intervention helped.</summary>
internal static class InterventionEffect
{
    private static readonly TimeSpan TimeToTakeEffect = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestWaitForReading = TimeSpan.FromMinutes(30);

    /// <summary>Null while a break lasts, and if no reading has come in time.</summary>
    public static double? KrAfter(MonitorDb db, ReadingReader readings, InterventionRow row)
    {
        var from = row.Kind == InterventionKind.Break ? EndOfBreak(db, row) : row.At + TimeToTakeEffect;
        if (from is null)
        {
            return null;
        }

        var following = readings.OldestFirst(row.OperatorId, new TimeRange(from, from + LongestWaitForReading));
        return following.Select(reading => (double?)reading.Kr).FirstOrDefault();
    }

    private static DateTime? EndOfBreak(MonitorDb db, InterventionRow row)
    {
        var laterChanges = db.DutyChanges.Where(duty =>
            duty.OperatorId == row.OperatorId && duty.At > row.At && duty.Duty != Duty.Break
        );
        return laterChanges.Min(duty => (DateTime?)duty.At);
    }
}
