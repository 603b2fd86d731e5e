using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json.Serialization;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Alarms.Rules;

namespace OperatorMonitor.Core.Data.People;

/// <summary>What the alarm rule knows of the roster, and its flags. An operator's row and the duty journal both store it.</summary>
internal abstract record DutyColumns
{
    public DateTime? RosteredStart { get; private init; }

    public DateTime? RosteredEnd { get; private init; }

    public DateTime? HandoverFrom { get; private init; }

    public DateTime? AwaitedSince { get; init; }

    public DateTime? ReadingsEndedAt { get; init; }

    public DateTime? SlowClockSince { get; init; }

    public long? SlowClockLagMs { get; init; }

    public DateTime? TakeoverSince { get; init; }

    public DateTime? TakeoverPendingUntil { get; init; }

    public bool IsWorseThanUsual { get; init; }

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

    /// <summary>A copy of the row with these columns filled in from the state.</summary>
    protected static T WithColumnsOf<T>(T row, AlarmRuleState state)
        where T : DutyColumns =>
        row with
        {
            Rostered = state.Rostered,
            AwaitedSince = state.AwaitedSince,
            ReadingsEndedAt = state.ReadingsEndedAt,
            SlowClockSince = state.SlowClock?.Since,
            SlowClockLagMs = (long?)state.SlowClock?.Lag.TotalMilliseconds,
            TakeoverSince = state.Takeover?.Since,
            TakeoverPendingUntil = state.Takeover?.PendingUntil,
            IsWorseThanUsual = state.IsWorseThanUsual,
        };

    /// <summary>The state with what these columns hold.</summary>
    protected AlarmRuleState AddColumnsTo(AlarmRuleState state, DateTime? slowClockUntil, int? takeoverFrom) =>
        state with
        {
            Rostered = Rostered,
            AwaitedSince = AwaitedSince,
            ReadingsEndedAt = ReadingsEndedAt,
            SlowClock = SlowClockSince is { } since
                ? new SlowClock(since, TimeSpan.FromMilliseconds(SlowClockLagMs!.Value), slowClockUntil!.Value)
                : null,
            Takeover = TakeoverSince is { } seatedAt
                ? new Takeover(seatedAt, takeoverFrom, TakeoverPendingUntil)
                : null,
            IsWorseThanUsual = IsWorseThanUsual,
        };
}
