using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data.Handling;

/// <summary>A note from one shift to the next.</summary>
public sealed record Handover(DateTime ShiftStart, DateTime ShiftEnd, DateTime At, string By, string Note)
{
    public long Id { get; init; }

    /// <summary>The crews to which its writer was limited, if they were.</summary>
    public List<string> Crews { get; init; } = [];

    public string? SignedBy { get; init; }

    public DateTime? SignedAt { get; init; }

    /// <summary>
    /// Its writer may sign it only once the shift is over, when they may be the next supervisor themselves.
    /// </summary>
    internal bool AwaitsSignatureOf(string name, DateTime now) => SignedAt is null && (name != By || now >= ShiftEnd);

    /// <summary>A note may name anyone whom its writer saw, so its reader must see all of those crews.</summary>
    internal bool IsVisibleTo(Actor actor)
    {
        if (!actor.IsLimited)
        {
            return true;
        }

        var isAboutWholeSite = Crews.Count == 0;
        return !actor.IsWallDisplay && !isAboutWholeSite && Crews.TrueForAll(actor.Crews.Contains);
    }
}
