using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>The stored link to an operator's own page. It also holds whether the page asks them to check in.</summary>
internal static class CheckInLinks
{
    public static IQueryable<CheckInLinkRow> Of(Batch batch, int number) =>
        batch.Db.CheckInLinks.Where(row => row.OperatorId == number);

    /// <param name="askedAt">Null takes the request back.</param>
    public static void SetRequest(Batch batch, int number, DateTime? askedAt) =>
        Of(batch, number).ExecuteUpdate(set => set.SetProperty(row => row.AskedAt, askedAt));
}
