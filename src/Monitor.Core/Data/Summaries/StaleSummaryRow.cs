using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data.Summaries;

/// <summary>
/// Whole hours of one UTC day that must be summarised again. It commits with the change that outdates them, and is
/// deleted with the new summary, so a crash loses nothing. Rows are never changed.
/// </summary>
/// <param name="OperatorId">Null for everyone.</param>
[Index(nameof(From))]
internal sealed record StaleSummaryRow(int? OperatorId, DateTime From, DateTime To)
{
    public long Id { get; init; }

    /// <summary>A row for each day that the time touches.</summary>
    public static IEnumerable<StaleSummaryRow> Covering(int? operatorId, DateTime from, DateTime to)
    {
        var start = TimeMath.Later(from, DateTime.UnixEpoch).HourStart();
        var end = to.HourEnd();
        while (start < end)
        {
            var endOfPart = TimeMath.Earlier(start.Date.AddDays(1), end);
            yield return new StaleSummaryRow(operatorId, start, endOfPart);
            start = endOfPart;
        }
    }
}
