using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>An alarm event, with its operator as they were just after it.</summary>
internal readonly record struct OperatorAlarmEvent(WatchedOperator Operator, AlarmEvent Event);
