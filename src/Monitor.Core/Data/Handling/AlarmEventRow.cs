using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data.Handling;

/// <summary>One change, with the whole alarm as it then stood. Rows are only ever added.</summary>
[Index(nameof(Id))]
[Index(nameof(OperatorId), nameof(At))]
internal sealed record AlarmEventRow : Alarm
{
    [SetsRequiredMembers]
    public AlarmEventRow(int operatorId, AlarmEvent change)
        : base(change.Alarm)
    {
        OperatorId = operatorId;
        At = change.At;
        Change = change.Change;
        Kr = change.Kr;
        Actor = change.Actor;
        Comment = change.Comment;
    }

    private AlarmEventRow() { }

    [Key]
    public long Sequence { get; init; }

    public int OperatorId { get; init; }

    public DateTime At { get; init; }

    public AlarmChange Change { get; init; }

    public double? Kr { get; init; }

    public string? Actor { get; init; }

    public string? Comment { get; init; }

    public AlarmEvent ToEvent() => new(At, Change, Plain(), Kr, Actor, Comment);
}
