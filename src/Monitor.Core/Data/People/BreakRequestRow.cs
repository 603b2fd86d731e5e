namespace OperatorMonitor.Core.Data.People;

/// <summary>Stored by number.</summary>
internal enum BreakAnswer
{
    Granted = 0,
    Declined = 1,

    /// <summary>They took it back, or went off duty.</summary>
    Withdrawn = 2,
}

/// <summary>An operator has asked for a break on their own page.</summary>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(AnsweredAt))]
internal sealed record BreakRequestRow(int OperatorId, DateTime At)
{
    public long Id { get; init; }

    /// <summary>Null while it waits.</summary>
    public DateTime? AnsweredAt { get; init; }

    public BreakAnswer? Answer { get; init; }

    /// <summary>The supervisor who answered, if one did.</summary>
    public string? By { get; init; }

    /// <summary>When each request was made that waited at that time, by the operator's number.</summary>
    /// <param name="at">Null for those that wait now.</param>
    public static Dictionary<int, DateTime?> Waiting(MonitorDb db, DateTime? at = null)
    {
        var waiting = at is null
            ? db.BreakRequests.Where(row => row.AnsweredAt == null)
            : db.BreakRequests.Where(row => row.At <= at && (row.AnsweredAt == null || row.AnsweredAt > at));
        var byOperator = waiting.AsNoTracking().AsEnumerable().GroupBy(row => row.OperatorId);
        return byOperator.ToDictionary(own => own.Key, own => own.Max(row => (DateTime?)row.At));
    }
}
