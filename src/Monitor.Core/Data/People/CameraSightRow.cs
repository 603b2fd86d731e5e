namespace OperatorMonitor.Core.Data.People;

/// <summary>Whether the camera can see someone's eyes, or why not. Stored by number.</summary>
public enum CameraSight
{
    Seeing = 0,

    /// <summary>It is finding their open eyes, or is being set up.</summary>
    Learning = 1,
    NoFace = 2,
    TooDark = 3,
    TooFewFrames = 4,
    CameraLost = 5,

    /// <summary>The machine has just woken.</summary>
    Asleep = 6,

    /// <summary>The set-up found their open and closed eyes too much alike.</summary>
    CannotTell = 7,

    /// <summary>The operator has stopped it.</summary>
    Stopped = 8,

    /// <summary>Nothing is heard from the page. No page sends this, and it is never stored.</summary>
    Silent = 9,
}

/// <summary>Written when the sight changes, and each minute while it does not. Rows are only ever added.</summary>
/// <param name="Since">When the sight became this.</param>
[Index(nameof(OperatorId), nameof(At))]
[Index(nameof(At))]
internal sealed record CameraSightRow(int OperatorId, DateTime At, CameraSight Sight, DateTime Since, bool IsTrial)
{
    public long Id { get; init; }

    /// <summary>Each operator's last row by that time, by their number.</summary>
    public static Dictionary<int, CameraSightRow> LastAt(MonitorDb db, DateTime at)
    {
        if (!db.CameraSights.Any())
        {
            return [];
        }

        var ids = db.Operators.Select(owner =>
            db.CameraSights.Where(row => row.OperatorId == owner.Id && row.At <= at)
                .OrderByDescending(row => row.At)
                .ThenByDescending(row => row.Id)
                .Select(row => row.Id)
                .FirstOrDefault()
        );
        return db.CameraSights.AsNoTracking().Where(row => ids.Contains(row.Id)).ToDictionary(row => row.OperatorId);
    }
}
