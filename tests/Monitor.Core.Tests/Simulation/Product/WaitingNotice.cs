using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Handling;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>A row of the outbox.</summary>
/// <param name="RetryAt">Null unless an attempt has failed.</param>
internal sealed record WaitingNotice(string Channel, Subject Subject, DateTime DueAt, DateTime? RetryAt, int Attempts)
{
    /// <summary>A repeat is no news, so it does not excuse a wrong last word.</summary>
    public bool IsRepeat { get; init; }

    public static List<WaitingNotice> AllIn(MonitorDb db)
    {
        var rows =
            from row in db.Deliveries
            where row.State == DeliveryState.Waiting
            join owner in db.Operators on row.OperatorId equals owner.Id
            select new Row(row.Channel, owner.Text, row.Kind, row.Reason, row.DueAt, row.RetryAt, row.Attempts);
        return [.. rows.AsEnumerable().Select(From)];
    }

    private static WaitingNotice From(Row row) =>
        new(row.Channel, new Subject(row.Operator, ApiJson.Word(row.Kind)), row.DueAt, row.RetryAt, row.Attempts)
        {
            IsRepeat = row.Reason == NoticeReason.Repeated,
        };

    private sealed record Row(
        string Channel,
        string Operator,
        NoticeKind Kind,
        NoticeReason Reason,
        DateTime DueAt,
        DateTime? RetryAt,
        int Attempts
    );
}
