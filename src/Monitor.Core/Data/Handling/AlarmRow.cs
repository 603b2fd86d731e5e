using System.Diagnostics.CodeAnalysis;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data.Handling;

/// <summary>An alarm as it stands now.</summary>
[Index(nameof(OperatorId))]
[Index(nameof(RaisedAt))]
[Index(nameof(ClosedAt))]
internal sealed record AlarmRow : Alarm
{
    [SetsRequiredMembers]
    public AlarmRow(int operatorId, AlarmEvent latest)
        : base(latest.Alarm)
    {
        OperatorId = operatorId;
        ClosedAt = latest.Alarm.State == AlarmState.Closed ? latest.At : null;
    }

    private AlarmRow() { }

    public int OperatorId { get; init; }

    public DateTime? ClosedAt { get; init; }
}
