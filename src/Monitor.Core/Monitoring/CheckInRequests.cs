namespace OperatorMonitor.Core.Monitoring;

/// <summary>Whether an operator's own page asks them to check in. It is kept with their link.</summary>
internal static class CheckInRequests
{
    /// <param name="askedAt">Null takes the request back.</param>
    public static void Set(Batch batch, int number, DateTime? askedAt)
    {
        var link = batch.Db.CheckInLinks.Where(row => row.OperatorId == number);
        link.ExecuteUpdate(set => set.SetProperty(row => row.AskedAt, askedAt));
    }
}
