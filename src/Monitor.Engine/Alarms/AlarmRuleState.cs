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

/// <summary>All that the alarm rule remembers about one operator.</summary>
internal sealed record AlarmRuleState(Duty Duty, DateTime DutySince)
{
    public DateTime? BreakUntil { get; init; }

    /// <summary>
    /// Until when readings do not put the operator back on duty, because a supervisor signed them off.
    /// </summary>
    public DateTime? SignedOffUntil { get; init; }

    /// <summary>Until when silence raises no alarm, because no agent can be heard.</summary>
    public DateTime? ExcusedUntil { get; init; }

    /// <summary>The newest reading that was current when it arrived.</summary>
    public Reading? Latest { get; init; }

    public LimitState Warning { get; init; }

    public LimitState Critical { get; init; }

    public Alarm? PerformanceAlarm { get; init; }

    public Alarm? NoDataAlarm { get; init; }

    /// <summary>The worse of the limits that are breached. Null if neither is.</summary>
    public Severity? Severity
    {
        get
        {
            if (Critical.Breached)
            {
                return Alarms.Severity.Critical;
            }

            return Warning.Breached ? Alarms.Severity.Warning : null;
        }
    }

    public bool HasRunningDelay => Warning.Running is not null || Critical.Running is not null;

    /// <summary>Check-ins do not come through a broker, so a lost broker does not excuse their running out.</summary>
    public DateTime? SilenceExcusedUntil => Latest?.Source == ReadingSource.CheckIn ? null : ExcusedUntil;

    public IEnumerable<Alarm> OpenAlarms => new[] { PerformanceAlarm, NoDataAlarm }.OfType<Alarm>();

    /// <summary>The latest reading, unless there is none or it has expired.</summary>
    public Reading? CurrentAt(DateTime now) => Latest is { } latest && latest.ExpiresAt > now ? latest : null;

    public bool IsSignedOffAt(DateTime now) => SignedOffUntil is { } until && until > now;

    public OperatorStatus StatusAt(DateTime now)
    {
        if (Duty != Duty.On)
        {
            return OperatorStatus.OffDuty;
        }

        if (CurrentAt(now) is null)
        {
            return OperatorStatus.NoData;
        }

        return Severity switch
        {
            Alarms.Severity.Critical => OperatorStatus.Critical,
            Alarms.Severity.Warning => OperatorStatus.Warning,
            _ => OperatorStatus.Normal,
        };
    }
}
