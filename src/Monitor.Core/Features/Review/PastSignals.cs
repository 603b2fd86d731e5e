using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Core.Data.Readings;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>What the operators' own pages had said by a past moment. Each goes by the operator's number.</summary>
internal sealed class PastSignals(MonitorDb db, DateTime at)
{
    public Dictionary<int, int?> Ratings { get; } = CheckInRatings.At(db, at);

    public Dictionary<int, CameraSightRow> Sights { get; } = CameraSightRow.LastAt(db, at);

    public Dictionary<int, DateTime?> BreakRequests { get; } = BreakRequestRow.Waiting(db, at);
}
