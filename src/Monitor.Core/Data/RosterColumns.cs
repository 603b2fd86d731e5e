using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json.Serialization;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Data;

/// <summary>What the alarm rule knows of the roster. An operator's row and the duty journal both store it.</summary>
internal abstract record RosterColumns
{
    public DateTime? RosteredStart { get; private init; }

    public DateTime? RosteredEnd { get; private init; }

    public DateTime? HandoverFrom { get; private init; }

    public DateTime? AwaitedSince { get; init; }

    [NotMapped, JsonIgnore]
    public RosteredDuty? Rostered
    {
        get => RosteredStart is { } start ? new RosteredDuty(start, RosteredEnd!.Value, HandoverFrom!.Value) : null;
        init
        {
            RosteredStart = value?.Start;
            RosteredEnd = value?.End;
            HandoverFrom = value?.HandoverFrom;
        }
    }
}
