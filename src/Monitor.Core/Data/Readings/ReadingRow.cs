using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data.Readings;

/// <summary>Stored by number. The commonest come first, as SQLite spends no byte on 0 and 1.</summary>
internal enum Arrival
{
    Live = 0,
    Unstamped = 1,
    Late = 2,
    Imported = 3,
    CheckIn = 4,

    /// <summary>
    /// Stamped ahead of the clock, and replaced in the very millisecond of its arrival by one stamped earlier.
    /// </summary>
    Overtaken = 5,
    Camera = 6,
    CameraLate = 7,

    /// <summary>From a camera on trial. It is charted, and only a what-if run judges it.</summary>
    CameraTrial = 8,
}

/// <summary>
/// Which readings count for alarms: those that came live, and those of an imported log. Stored by number.
/// </summary>
[Flags]
internal enum Counted
{
    None = 0,
    Live = 1,
    Imported = 2,

    // The live ones by their source. See ReadingReader for an hour that names none.
    Agent = 4,
    CheckIn = 8,
    Camera = 16,

    /// <summary>These count for nothing, and are marked only so that they can be found.</summary>
    CameraTrial = 32,
}

/// <param name="Id">A <see cref="ReadingKey"/>.</param>
/// <param name="DelayMs">From the reading's own time until the server took it in. An imported one has its import's id here, or 0.</param>
internal sealed record ReadingRow(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] long Id,
    double Kr,
    int ValidSeconds,
    long DelayMs,
    Arrival Arrival
);

/// <summary>The hours in which an operator has readings, so that a search can skip the rest.</summary>
/// <param name="Counted">What is among them.</param>
[PrimaryKey(nameof(OperatorId), nameof(Hour))]
internal sealed record ReadingHour(int OperatorId, long Hour, Counted Counted);
