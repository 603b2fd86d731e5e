using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Features.Interventions;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <param name="Coverage">The share of their time on duty with a current reading.</param>
internal sealed record OperatorReport(
    string Operator,
    string Name,
    string? Crew,
    double NormalSeconds,
    double WarningSeconds,
    double CriticalSeconds,
    double NoDataSeconds,
    double AwaySeconds,
    double? Coverage,
    double? LowestPt,
    double? LowestPd,
    int Alarms,
    int Interventions
)
{
    /// <summary>Where they sat, oldest first.</summary>
    public IReadOnlyList<DeskSpan> Desks { get; init; } = [];
}

/// <param name="To">The end of the range, or the present if that is earlier.</param>
/// <param name="Reconstructed">How many of the annunciations were computed from an imported log.</param>
/// <param name="StillOpen">The alarms that were open at the end, as they then stood.</param>
internal sealed record ShiftReport(
    DateTime From,
    DateTime To,
    IReadOnlyList<OperatorReport> Operators,
    AlarmLoad Load,
    int Reconstructed,
    double? MedianSecondsToAcknowledge,
    double? LongestSecondsToAcknowledge,
    IReadOnlyList<AlarmView> StillOpen,
    IReadOnlyList<InterventionView> Interventions,
    IReadOnlyList<Handover> Handovers
)
{
    /// <summary>Whether an import into the range has not finished, so that readings or alarms are missing.</summary>
    public bool Incomplete { get; init; }
}
