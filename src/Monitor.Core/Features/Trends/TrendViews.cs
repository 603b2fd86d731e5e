using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Trends;

public enum TrendBy
{
    Hour,
    Weekday,
    Week,
    Crew,
    Desk,
    HourOnDuty,
    NightInARow,
    WeekdayAndHour,
}

/// <summary>The figures of one hour, crew or other group. It names nobody.</summary>
/// <param name="SecondsWatched">With a current reading. That includes <paramref name="SecondsLate"/>.</param>
/// <param name="MeanKr">Weighted by time. Null if nothing was measured.</param>
/// <param name="People">How many were watched. The stand-in of an empty desk is not a person.</param>
/// <param name="SecondsLate">Known only from readings that were delivered too late to raise an alarm.</param>
/// <param name="Coverage">The share of the time on duty in which the screens had a reading. Null if there was none.</param>
public sealed record TrendGroup(
    string Key,
    string Label,
    double SecondsWatched,
    double? MeanKr,
    double SecondsWarning,
    double SecondsCritical,
    int Alarms,
    int Calls,
    int People,
    double SecondsLate,
    double? Coverage
)
{
    internal double? WarningShare => ShareOf(SecondsWarning);

    internal double? CriticalShare => ShareOf(SecondsCritical);

    /// <summary>In warning or critical.</summary>
    internal double? AlarmShare => ShareOf(SecondsWarning + SecondsCritical);

    internal bool IsEmpty => SecondsWatched == 0 && Coverage is null && Calls == 0 && Alarms == 0;

    /// <summary>Whether its figures have been taken out, as they are about too few people.</summary>
    internal bool IsHidden { get; init; }

    private double? ShareOf(double seconds) => SecondsWatched > 0 ? seconds / SecondsWatched : null;
}

/// <summary>A whole period.</summary>
public sealed record TrendPeriod(
    DateTime From,
    DateTime To,
    TrendGroup Total,
    double CallsPerTenMinutes,
    double? MedianSecondsToAcknowledge
);

/// <param name="Measured">How many of them have a K_R both before and after. The means are of those.</param>
public sealed record InterventionTrend(
    InterventionKind Kind,
    int Count,
    int Measured,
    double? KrBefore,
    double? KrAfter,
    int People
)
{
    internal bool IsHidden { get; init; }
}

/// <summary>One hour of the day, over the time that has both a reading and a forecast.</summary>
/// <param name="MeanError">How far apart the two were for one person's hour, whichever was higher.</param>
public sealed record ForecastTrend(
    int Hour,
    double Seconds,
    double MeasuredKr,
    double ExpectedKr,
    double MeanError,
    int People
);

/// <summary>What the figures still lack.</summary>
/// <param name="DaysToSummarize">They are being worked off in the background.</param>
public sealed record TrendGaps(int DaysToSummarize, bool HasUnfinishedImport)
{
    internal bool Any => DaysToSummarize > 0 || HasUnfinishedImport;
}

/// <param name="Before">As long as the period, and ending where it begins.</param>
public sealed record TrendOverview(
    TrendPeriod Period,
    TrendPeriod Before,
    IReadOnlyDictionary<TrendBy, List<TrendGroup>> Groups,
    IReadOnlyList<InterventionTrend> Interventions,
    IReadOnlyList<ForecastTrend> Forecast,
    TrendGaps Gaps
);

/// <summary>A shift's part in a group.</summary>
internal sealed record ShiftTrend(Shift Shift, TrendGroup Figures);
