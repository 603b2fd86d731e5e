using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>Reminds supervisors when a break that one of them ordered has run out.</summary>
internal static class BreakReminders
{
    /// <param name="dueBackAt">Null takes the reminder away.</param>
    public static WatchedOperator Set(Batch batch, WatchedOperator watched, DateTime? dueBackAt)
    {
        if (watched.DueBackAt == dueBackAt)
        {
            return watched;
        }

        var next = watched with { DueBackAt = dueBackAt };
        batch.Operators.UpdateAndSave(next);
        return next;
    }

    /// <summary>Reminds of a break that ran its course, and drops the reminder on any other change of duty.</summary>
    public static WatchedOperator OnDutyChanged(Batch batch, WatchedOperator watched, DutyEvent change, string? by)
    {
        var breakRanOut = change.Duty == Duty.On && change.At == watched.DueBackAt && by is null;
        if (!breakRanOut)
        {
            return Set(batch, watched, dueBackAt: null);
        }

        batch.Events.DueBack.Add((watched, change.At));
        return watched;
    }
}
