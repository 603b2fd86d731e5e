namespace OperatorMonitor.Engine.Alarms;

/// <summary>
/// How an alarm moves between the states of ISA-18.2. Each method gives the alarm as it is afterwards.
/// </summary>
internal static class AlarmTransitions
{
    public static Alarm Raise(long id, AlarmKind kind, Severity severity, Causes causes, DateTime now) =>
        new()
        {
            Id = id,
            Kind = kind,
            Severity = severity,
            PeakSeverity = severity,
            Causes = causes,
            State = AlarmState.Unacknowledged,
            RaisedAt = now,
            BeganAt = now,
            WaitingSince = now,
        };

    /// <summary>The condition of an open alarm is back, or has changed its severity.</summary>
    public static Alarm HoldAt(Alarm alarm, Severity severity, Causes causes, DateTime now)
    {
        // While a clear delay runs, nothing may be below its limit. The alarm still says what was.
        var keepsCauses = causes == Causes.None && alarm.Kind == AlarmKind.Performance;
        var held = alarm with
        {
            Severity = severity,
            PeakSeverity = severity > alarm.PeakSeverity ? severity : alarm.PeakSeverity,

            Causes = keepsCauses ? alarm.Causes : causes,
            BeganAt = alarm.EndedAt is null ? alarm.BeganAt : now,
            EndedAt = null,
            EndReason = null,
        };

        var isWorse = severity > alarm.Severity;
        var isBackUnacknowledged = alarm.State == AlarmState.Returned;
        return isWorse || isBackUnacknowledged ? CallForAttention(held, now) : held;
    }

    /// <summary>An alarm closes only when it has both ended and been acknowledged.</summary>
    public static Alarm End(Alarm alarm, EndReason reason, DateTime now)
    {
        var state = alarm.State switch
        {
            AlarmState.Unacknowledged => AlarmState.Returned,
            AlarmState.Acknowledged => AlarmState.Closed,
            _ => alarm.State,
        };
        return alarm with { EndedAt = now, EndReason = reason, State = state };
    }

    public static Alarm Acknowledge(Alarm alarm, string by, DateTime now)
    {
        var state = alarm.State == AlarmState.Returned ? AlarmState.Closed : AlarmState.Acknowledged;
        return alarm with { State = state, AcknowledgedBy = by, AcknowledgedAt = now };
    }

    public static Alarm Shelve(Alarm alarm, string by, string reason, DateTime until) =>
        alarm with
        {
            State = AlarmState.Shelved,
            ShelvedUntil = until,
            ShelvedBy = by,
            ShelveReason = reason,
        };

    /// <summary>It calls for attention again if its condition still holds, and closes if not.</summary>
    public static Alarm Unshelve(Alarm alarm, DateTime now)
    {
        if (alarm.EndedAt is null)
        {
            return CallForAttention(alarm, now);
        }

        return WithoutShelf(alarm) with
        {
            State = AlarmState.Closed,
        };
    }

    public static Alarm CallForAttention(Alarm alarm, DateTime now)
    {
        var wasWaiting = alarm.State is AlarmState.Unacknowledged or AlarmState.Returned;
        return WithoutShelf(alarm) with
        {
            State = AlarmState.Unacknowledged,
            AcknowledgedBy = null,
            AcknowledgedAt = null,
            WaitingSince = wasWaiting ? alarm.WaitingSince : now,
        };
    }

    private static Alarm WithoutShelf(Alarm alarm) =>
        alarm with
        {
            ShelvedUntil = null,
            ShelvedBy = null,
            ShelveReason = null,
        };
}
