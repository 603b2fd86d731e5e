using OperatorMonitor.Engine.Analysis;

namespace OperatorMonitor.Core.Features.Analyses;

/// <summary>
/// The analyses at an operator's present K_R and time on duty. They inform, and raise no alarms. Each is null until
/// something is attached.
/// </summary>
/// <param name="Heart">The id of the assessment that is attached to their post.</param>
internal sealed record OperatorAnalysis(
    string? Heart,
    double? HoursOnTask,
    double? HepLow,
    double? HepHigh,
    double? AdmissibleHep,
    OperatorProfile Profile,
    double? ActsInTime,
    TrainingResult? Training
);
