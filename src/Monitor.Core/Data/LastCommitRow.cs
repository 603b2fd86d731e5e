using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data;

/// <summary>
/// When the server last wrote. Writing it each second shows that the store works, even when no readings come.
/// </summary>
[Table("Pulse")]
internal sealed record LastCommitRow([property: DatabaseGenerated(DatabaseGeneratedOption.None)] int Id, DateTime At)
{
    /// <summary>With a site's own broker: all that was published before this time has been taken in.</summary>
    public DateTime? HeardAt { get; init; }

    /// <summary>
    /// The latest time from which the clock has been set back. Readings up to it may be of either passing.
    /// </summary>
    public DateTime? RepeatedUntil { get; init; }
}
