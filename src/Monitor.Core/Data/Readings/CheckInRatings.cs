namespace OperatorMonitor.Core.Data.Readings;

internal static class CheckInRatings
{
    /// <summary>The rating of each operator's last check-in up to this time, by their number.</summary>
    public static Dictionary<int, int?> At(MonitorDb db, DateTime at)
    {
        var lastIds = db.Operators.Select(owner =>
            db.CheckIns.Where(row => row.OperatorId == owner.Id && row.At <= at)
                .OrderByDescending(row => row.At)
                .ThenByDescending(row => row.Id)
                .Select(row => row.Id)
                .FirstOrDefault()
        );
        var last = db.CheckIns.AsNoTracking().Where(row => lastIds.Contains(row.Id));
        return last.ToDictionary(row => row.OperatorId, row => (int?)row.Rating);
    }
}
