using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>An alarm event, with its operator as they were just after it.</summary>
internal readonly record struct OperatorAlarmEvent(WatchedOperator Operator, AlarmEvent Event)
{
    /// <summary>The number of the operator whose history gets it. It is another's if the readings proved to be theirs.</summary>
    public int FiledUnder { get; init; } = Operator.Number;
}
