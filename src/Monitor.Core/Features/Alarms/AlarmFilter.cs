using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Alarms;

/// <param name="Raised">When the alarms were raised.</param>
internal sealed record AlarmFilter(
    string? Operator = null,
    bool? Open = null,
    TimeRange Raised = default,
    AlarmState? State = null
);
