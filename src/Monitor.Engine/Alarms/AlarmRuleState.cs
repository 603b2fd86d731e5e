using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Engine.Alarms;

public enum Duty
{
    On = 0,
    Break = 1,
    Off = 2,
}

public enum OperatorStatus
{
    Normal,
    Warning,
    Critical,
    NoData,
    OffDuty,
}

public enum ReadingSource
{
    Agent,
    CheckIn,
    Import,
}

/// <summary>A K_R that is current from its arrival until just before <paramref name="ExpiresAt"/>.</summary>
internal readonly record struct Reading(
    DateTime Ts,
    double Kr,
    DateTime ExpiresAt,
    ReadingSource Source = ReadingSource.Agent
);

/// <summary>A delay that is running: since when on the server's clock, and since when on the readings' own.</summary>
internal readonly record struct RunningDelay(DateTime Since, DateTime FirstTs);

/// <summary>Warning or critical. A delay runs towards a breach or, once breached, towards clearing.</summary>
internal readonly record struct LimitState(bool Breached, RunningDelay? Running);

/// <summary>The model and the policy that an operator is judged by.</summary>
internal sealed record ModelAndPolicy(PerformanceModel Model, Policy Policy)
{
    /// <summary>The K_R above which the first of the two limits is missed, or null if neither ever is.</summary>
    public double? KrAt(Limits limits) => new[] { Model.KrAtPt(limits.Pt), Model.KrAtPd(limits.Pd) }.Min();
}

/// <summary>All that the alarm rule remembers about one operator.</summary>
internal sealed record AlarmRuleState(Duty Duty, DateTime DutySince)
{
    public DateTime? BreakUntil { get; init; }

    /// <summary>Until when readings do not put the operator back on duty, because a supervisor signed them off.</summary>
    public DateTime? SignedOffUntil { get; init; }

    /// <summary>Until when silence raises no alarm, because no agent can be heard.</summary>
    public DateTime? ExcusedUntil { get; init; }

    /// <summary>The newest reading that was current when it arrived.</summary>
    public Reading? Latest { get; init; }

    public LimitState Warning { get; init; }

    public LimitState Critical { get; init; }

    public Alarm? PerformanceAlarm { get; init; }

    public Alarm? NoDataAlarm { get; init; }

    public Severity? Severity =>
        Critical.Breached ? Alarms.Severity.Critical
        : Warning.Breached ? Alarms.Severity.Warning
        : null;

    public IEnumerable<Alarm> OpenAlarms => new[] { PerformanceAlarm, NoDataAlarm }.OfType<Alarm>();

    public Reading? CurrentAt(DateTime now) => Latest?.ExpiresAt > now ? Latest : null;

    public OperatorStatus StatusAt(DateTime now) =>
        Duty != Duty.On ? OperatorStatus.OffDuty
        : CurrentAt(now) is null ? OperatorStatus.NoData
        : Critical.Breached ? OperatorStatus.Critical
        : Warning.Breached ? OperatorStatus.Warning
        : OperatorStatus.Normal;
}

internal abstract record AlarmRuleInput
{
    /// <summary>Only time has passed.</summary>
    public sealed record Tick : AlarmRuleInput;

    public sealed record Measured(Reading Reading) : AlarmRuleInput;

    /// <param name="Until">For a break, the return time. For going off duty, the end of the shift if a supervisor orders it.</param>
    public sealed record SetDuty(Duty Duty, DateTime? Until = null) : AlarmRuleInput;

    public sealed record Reassigned(ModelAndPolicy ModelAndPolicy) : AlarmRuleInput;

    /// <param name="Seen">The severity that the supervisor saw. If the alarm has become worse since, it stays unacknowledged.</param>
    public sealed record Acknowledge(long AlarmId, string By, string? Comment = null, Severity? Seen = null)
        : AlarmRuleInput;

    public sealed record Shelve(long AlarmId, string By, TimeSpan For, string Reason) : AlarmRuleInput;

    public sealed record Unshelve(long AlarmId, string By) : AlarmRuleInput;
}

internal readonly record struct DutyEvent(DateTime At, Duty Duty, DateTime Since, DateTime? BreakUntil);

/// <param name="NextAlarmId">The first id that is still unused.</param>
internal readonly record struct AlarmRuleResult(
    AlarmRuleState RuleState,
    IReadOnlyList<AlarmEvent> Events,
    IReadOnlyList<DutyEvent> DutyEvents,
    long NextAlarmId
);
