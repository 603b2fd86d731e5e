using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Core.Features.Interventions;

/// <param name="Alarm">The alarm that led to it. Anything but a note acknowledges that alarm.</param>
/// <param name="Minutes">The length of a break.</param>
/// <param name="RelievedBy">The colleague's id, or the name of someone who is not monitored.</param>
internal sealed record InterventionRequest(
    InterventionKind? Kind,
    string? Note = null,
    long? Alarm = null,
    double? Minutes = null,
    string? RelievedBy = null
);
