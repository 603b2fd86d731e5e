namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>A breach has its alarm for as long as its source has not recovered, and is not forgotten.</summary>
internal static class BreachCheck
{
    public static Violation? Of(ExpectedOperator expected, ShownOperator shown, DayClock clock) =>
        OfLimit(expected, expected.Warning, shown)
        ?? OfLimit(expected, expected.Critical, shown)
        ?? OfReminder(expected, shown, clock);

    private static Violation? OfLimit(ExpectedOperator expected, ExpectedBreach breach, ShownOperator shown)
    {
        var hasAlarm = shown.Holding(ShownAlarm.Performance)?.Severity >= breach.Level;
        if (hasAlarm)
        {
            return breach.MayHaveAlarm
                ? null
                : new Violation(
                    Promise.AlarmHasACause,
                    $"{shown.Id} has a {breach.Level} alarm that no source explains."
                );
        }

        if (!breach.MustHaveAlarm)
        {
            breach.DismissSuspects();
            return null;
        }

        var sources = string.Join(" and ", breach.Unrecovered);
        var words = $"{shown.Id}'s {sources} breached the {breach.Level} limit and has given no better reading since";
        var hasEnded = shown.Open(ShownAlarm.Performance)?.EndedAt >= shown.DutySince;
        var isSilent = !expected.Current.Exists(reading => reading.Level >= breach.Level);
        return hasEnded || isSilent
            ? new Violation(Promise.RecoveryIsTrue, $"{words}, but the alarm is over.")
            : new Violation(Promise.BreachHasAnAlarm, $"{words}, but there is no such alarm.");
    }

    private static Violation? OfReminder(ExpectedOperator expected, ShownOperator shown, DayClock clock)
    {
        var remindAfter = expected.Policy.RemindAfterSeconds;
        var isQuiet = shown.Holding(ShownAlarm.Performance) is { Severity: Level.Critical, State: "acknowledged" };
        var isDue = remindAfter > 0 && clock.Now - expected.AcknowledgedAt >= TimeSpan.FromSeconds(remindAfter);
        if (!isQuiet || !isDue)
        {
            return null;
        }

        var words = $"{shown.Id}'s critical alarm is still acknowledged after {Say.Length(remindAfter)}.";
        return new Violation(Promise.CriticalAlarmReminds, words);
    }
}
