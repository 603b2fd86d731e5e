using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.History;

/// <summary>
/// When a break or a rostered duty voided check-ins. The duty in force does not tell, since setting the clock back moves
/// the time that it gives.
/// </summary>
internal sealed class CheckInVoidings
{
    private static readonly TimeSpan LongestCheckIn = TimeSpan.FromSeconds(Policy.MaxSeconds);

    private readonly ILookup<int, DateTime> byOperator;

    /// <summary>Reads all that can bear on the range.</summary>
    /// <param name="only">The number of the one operator who will be asked about. Null for everyone.</param>
    public CheckInVoidings(MonitorDb db, WorkPeriod range, int? only = null)
    {
        // Where the clock was set back, a row from after the range may have been written before one in it.
        var from = range.Start - LongestCheckIn;
        var to = range.End + LongestCheckIn;
        var changes = db.DutyChanges.Where(row => row.At >= from && row.At < to && row.VoidedCheckInTs != null);
        byOperator = Find(changes.Where(row => only == null || row.OperatorId == only), from);
    }

    /// <summary>Oldest first. Each voids the check-ins that had arrived by then.</summary>
    public List<DateTime> Of(int number) => [.. byOperator[number].Order()];

    private static ILookup<int, DateTime> Find(IQueryable<DutyRow> changes, DateTime from)
    {
        var asWritten = changes
            .OrderBy(row => row.Id)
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

        return voidings.ToLookup(each => each.Operator, each => each.At);
    }
}
