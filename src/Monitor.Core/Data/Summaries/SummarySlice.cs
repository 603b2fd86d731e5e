using OperatorMonitor.Core.Data.Handling;

namespace OperatorMonitor.Core.Data.Summaries;

/// <summary>Milliseconds by status.</summary>
internal readonly record struct StatusTimes(long Normal, long Warning, long Critical)
{
    public long Total => Normal + Warning + Critical;

    public StatusTimes Plus(StatusTimes other) =>
        new(Normal + other.Normal, Warning + other.Warning, Critical + other.Critical);
}

/// <summary>K_R when a supervisor acted, and once that had had time to work.</summary>
internal readonly record struct Effect(InterventionKind Kind, double KrBefore, double KrAfter);

/// <summary>
/// What reports need to know of one operator for a stretch of time. It lies within one hour of the clock and of their
/// duty, and they have one crew, desk, model and policy throughout.
/// </summary>
/// <param name="DutyStart">Since when they had been at work. Null if they were off duty.</param>
internal sealed record SummarySlice(DateTime Start, DateTime End, DateTime? DutyStart, string? Crew, string? Desk)
{
    /// <summary>On duty with a current reading, as the screens showed it or an imported log does.</summary>
    public StatusTimes Shown { get; init; }

    public long NoDataMs { get; init; }

    /// <summary>Known only from readings that came late. They raised nothing, so the limits alone judge them.</summary>
    public StatusTimes Late { get; init; }

    /// <summary>How much of the shown and the late time has a K_R.</summary>
    public long MeasuredMs { get; init; }

    /// <summary>Of the worst current reading, by time. 0 if nothing was measured.</summary>
    public double MeanKr { get; init; }

    /// <summary>On duty.</summary>
    public double? LowestPt { get; init; }

    public double? LowestPd { get; init; }

    /// <summary>What the forecast said, when the slice was summarised. Null if there was none.</summary>
    public double? ExpectedKr { get; init; }

    /// <summary>Raised, or raised again.</summary>
    public int Alarms { get; init; }

    public int Calls { get; init; }

    /// <summary>How long each alarm that was acknowledged in it had waited.</summary>
    public IReadOnlyList<long> AcknowledgedAfterMs { get; init; } = [];

    /// <summary>Of the interventions whose reading afterwards lies in it.</summary>
    public IReadOnlyList<Effect> Effects { get; init; } = [];
}
