namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Everyone on duty has a current reading, a no-data alarm, or a stated grace that ends.</summary>
internal static class WatchCheck
{
    public static Violation? Of(ExpectedOperator expected, ShownOperator shown, DayClock clock) =>
        expected.Current.Count > 0 ? OfWatched(expected, shown) : OfSilent(expected, shown, clock);

    private static Violation? OfWatched(ExpectedOperator expected, ShownOperator shown)
    {
        if (shown.Holding(ShownAlarm.NoData) is not null)
        {
            return new Violation(Promise.AlarmHasACause, $"{shown.Id} has a current reading and a no-data alarm.");
        }

        var worst = expected.Current.Max(reading => reading.Kr);
        if (shown.Kr != worst || shown.Status == "no-data")
        {
            var words = $"{shown.Id} shows {Say.Kr(shown.Kr)} ({shown.Status})";
            return new Violation(Promise.WorstReadingCounts, $"{words}, but the worst current is {Say.Kr(worst)}.");
        }

        return null;
    }

    private static Violation? OfSilent(ExpectedOperator expected, ShownOperator shown, DayClock clock)
    {
        if (shown.Status != "no-data")
        {
            return Unwatched(shown, $"shows {Say.Kr(shown.Kr)} ({shown.Status})");
        }

        if (shown.Holding(ShownAlarm.NoData) is not null)
        {
            var isBlamedForFreeze = expected.ThawedWhileReportingAt == clock.Now;
            var words = $"{shown.Id} has a no-data alarm, though it was the server that stood still.";
            return isBlamedForFreeze ? new Violation(Promise.AlarmHasACause, words) : null;
        }

        if (shown.GraceUntil is not { } graceUntil || graceUntil <= clock.Wall)
        {
            return Unwatched(shown, "has neither a no-data alarm nor a grace");
        }

        TimeSpan?[] limits = [expected.GraceLimit, expected.EndOfFreezeGrace];
        var isWithinLimit = clock.SteadyAt(graceUntil) <= limits.Max();
        return isWithinLimit ? null : Unwatched(shown, $"has a grace until {Say.Time(graceUntil)}, which is too long");
    }

    private static Violation Unwatched(ShownOperator shown, string words) =>
        new(Promise.NobodyIsUnwatched, $"{shown.Id} has no current reading, and {words}.");
}
