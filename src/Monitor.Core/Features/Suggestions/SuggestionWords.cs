using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>A suggestion's gain and its price, in one sentence.</summary>
internal static class SuggestionWords
{
    /// <summary>A share has a name only if it is this near to it.</summary>
    private const double Tolerance = 0.03;

    private static readonly (double Share, string Name)[] NamedShares =
    [
        (1 / 10.0, "a tenth"),
        (1 / 5.0, "a fifth"),
        (1 / 4.0, "a quarter"),
        (1 / 3.0, "a third"),
        (1 / 2.0, "half"),
        (2 / 3.0, "two thirds"),
        (3 / 4.0, "three quarters"),
    ];

    public static string Summarize(Tuning today, Tuning suggested, PartOutcome whole)
    {
        if (whole.CallsToday == 0)
        {
            return "Nothing calls for attention in this range, so there is nothing to learn from it.";
        }

        if (suggested == today)
        {
            return "Keep today's values: none that were tried call less often and keep every critical alarm.";
        }

        return $"{string.Join("; ", Prices(today, suggested).Prepend(Gain(whole)))}.";
    }

    private static string Gain(PartOutcome whole)
    {
        if (whole.Calls == 0)
        {
            return "None of the calls";
        }

        var share = whole.Calls / (double)whole.CallsToday;
        var nearest = NamedShares.MinBy(named => Math.Abs(named.Share - share));
        var hasName = Math.Abs(nearest.Share - share) <= Tolerance;
        return hasName
            ? $"About {nearest.Name} of the calls"
            : Invariant($"{Math.Ceiling(share * 100)}\u00A0% of the calls");
    }

    private static IEnumerable<string> Prices(Tuning today, Tuning suggested)
    {
        if (suggested.WarningDelay > today.WarningDelay)
        {
            // A warning waits for an unbroken stretch past the limit, so one that comes and goes can be later still.
            yield return $"a warning waits {Length(suggested.WarningDelay)} past the limit, where today it waits {Length(today.WarningDelay)}";
        }

        if (suggested.CriticalDelay > today.CriticalDelay)
        {
            yield return "critical alarms come up to a minute later";
        }

        if (suggested.ClearDelay > today.ClearDelay || suggested.Deadband > today.Deadband)
        {
            yield return "alarms take longer to clear";
        }
    }

    private static string Length(double seconds)
    {
        var isWholeMinutes = seconds >= 60 && seconds % 60 == 0;
        return isWholeMinutes ? Figures.Count((long)seconds / 60, "minute") : Invariant($"{seconds:0.#}\u00A0s");
    }
}
