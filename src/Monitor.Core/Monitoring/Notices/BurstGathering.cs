using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Handling;

namespace OperatorMonitor.Core.Monitoring.Notices;

/// <summary>
/// Keeps many performance alarms at once from being as many messages. The first few go at once, and the like ones that
/// follow wait a few seconds for each other. A critical alarm never waits on account of warnings.
/// </summary>
internal sealed class BurstGathering(MonitorDb db)
{
    public const int MostAlone = 2;
    public static readonly TimeSpan Window = TimeSpan.FromSeconds(5);

    /// <summary>The newest tell enough, and a flood must not slow the writer.</summary>
    private const int MostLookedAt = 50;

    private readonly Dictionary<(string Channel, DateTime DueAt), List<DeliveryRow>> stored = [];
    private readonly Dictionary<string, List<DeliveryRow>> placed = [];

    public static bool AreAlike(DeliveryRow one, DeliveryRow other) =>
        one.Kind == other.Kind
        && one.Severity == other.Severity
        && (one.Reason == NoticeReason.Ended) == (other.Reason == NoticeReason.Ended);

    /// <summary>Gives the row as it is, or moved into a burst.</summary>
    public DeliveryRow Place(DeliveryRow row)
    {
        placed.TryAdd(row.Channel, []);
        var ofThisCommit = placed[row.Channel];
        var near = StoredAround(row).Concat(ofThisCommit).Where(other => IsLikeAndNear(row, other)).ToList();
        var gathering = near.Find(other => other.IsOfBurst && other.DueAt > row.DueAt);
        if (gathering is not null)
        {
            return row with { DueAt = gathering.DueAt, IsOfBurst = true };
        }

        var justBefore = near.Count(other => other.DueAt <= row.DueAt);
        var result = justBefore >= MostAlone ? row with { DueAt = row.DueAt + Window, IsOfBurst = true } : row;
        ofThisCommit.Add(result);
        return result;
    }

    private static bool IsLikeAndNear(DeliveryRow row, DeliveryRow other) =>
        AreAlike(row, other)
        && other.OperatorId != row.OperatorId
        && other.DueAt > row.DueAt - Window
        && other.DueAt <= row.DueAt + Window;

    private List<DeliveryRow> StoredAround(DeliveryRow row)
    {
        if (stored.TryGetValue((row.Channel, row.DueAt), out var known))
        {
            return known;
        }

        var from = row.DueAt - Window;
        var to = row.DueAt + Window;
        var rows = db
            .Deliveries.AsNoTracking()
            .Where(other => other.State == DeliveryState.Waiting || other.State == DeliveryState.Sent)
            .Where(other => other.Channel == row.Channel && other.DueAt > from && other.DueAt <= to)
            .OrderByDescending(other => other.Id)
            .Take(MostLookedAt)
            .ToList();
        stored[(row.Channel, row.DueAt)] = rows;
        return rows;
    }
}
