using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.History;

internal sealed record ReadingView(DateTime Ts, double Kr, double Pt, double Pd, bool Late, ReadingSource Source);
