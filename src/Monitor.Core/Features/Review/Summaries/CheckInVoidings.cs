using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Review.Summaries;

/// <summary>
/// When check-ins were voided. The duty in force does not tell, since setting the clock back moves the time that it gives.
/// </summary>
internal static class CheckInVoidings
{
    private static readonly TimeSpan LongestCheckIn = TimeSpan.FromSeconds(Policy.MaxSeconds);

    /// <summary>By operator and oldest first, all that can bear on the range.</summary>
    public static ILookup<int, DateTime> Load(MonitorDb db, WorkPeriod range)
    {
        // Where the clock was set back, a row from after the range may have been written before one in it.
        var from = range.Start - LongestCheckIn;
        var to = range.End + LongestCheckIn;
        var rows = db.DutyChanges.Where(row => row.At >= from && row.At < to && row.VoidedCheckInTs != null);
        var asWritten = rows.OrderBy(row => row.Id)
            .Select(row => new
            {
                row.OperatorId,
                row.At,
                row.VoidedCheckInTs,
            });

        Dictionary<int, DateTime> voidedUpTo = [];
        List<(int Operator, DateTime At)> voidings = [];
        foreach (var row in asWritten)
        {
            var voidsAnother = row.VoidedCheckInTs > voidedUpTo.GetValueOrDefault(row.OperatorId, from);
            if (voidsAnother)
            {
                voidings.Add((row.OperatorId, row.At));
            }

            voidedUpTo[row.OperatorId] = row.VoidedCheckInTs!.Value;
        }

        return voidings.OrderBy(each => each.At).ToLookup(each => each.Operator, each => each.At);
    }
}
