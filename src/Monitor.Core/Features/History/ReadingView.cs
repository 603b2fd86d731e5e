using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.History;

/// <param name="Trial">From a camera on trial, so it raised nothing.</param>
internal sealed record ReadingView(
    DateTime Ts,
    double Kr,
    double Pt,
    double Pd,
    bool Late,
    ReadingSource Source,
    bool Trial
);
