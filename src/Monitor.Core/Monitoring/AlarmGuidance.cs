using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// What to do about an alarm: the policy's own words, or a general line where the site has written none.
/// </summary>
internal static class AlarmGuidance
{
    public static string For(Alarm alarm, Policy policy, ReadingSource? source)
    {
        if (alarm.Kind == AlarmKind.NoData)
        {
            return source == ReadingSource.CheckIn
                ? "Their last check-in has run out. Ask them to check in again."
                : "Nobody is watching this operator. Check on them in person, then check the workstation and its network.";
        }

        if (policy.Guidance.Length > 0)
        {
            return policy.Guidance;
        }

        return alarm.Severity == Severity.Critical
            ? "Check on the operator now. Consider relieving them, and have their recent decisions looked over."
            : "Check on the operator soon, and consider an early break.";
    }
}
