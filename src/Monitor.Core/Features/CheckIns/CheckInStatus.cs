using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.CheckIns;

/// <summary>An operator who has a check-in link.</summary>
/// <param name="IsDue">On duty, with no check-in that lasts another quarter of an hour; or asked.</param>
internal sealed record CheckInStatus(
    string Operator,
    string Name,
    Duty Duty,
    DateTime? LastAt,
    double? LastKr,
    DateTime? ValidUntil,
    bool IsDue,
    DateTime? AskedAt,
    bool HasBaseline
);
