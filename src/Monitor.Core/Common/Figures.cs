namespace OperatorMonitor.Core.Common;

/// <summary>Numbers as the console writes them. Every rounding goes towards the worse side, so none can hide a breach.</summary>
internal static class Figures
{
    public const string None = "–";

    /// <summary>Stops at 99: these are estimates, and even one that computes to 1 is no certainty.</summary>
    public static string Percent(double? probability) =>
        probability is { } value ? Invariant($"{Math.Min(99, Math.Floor(value * 100))}\u00A0%") : None;

    public static string Kr(double? kr) =>
        kr is { } value ? Invariant($"{Math.Ceiling((decimal)value * 100) / 100:0.00}") : None;

    /// <summary>The chance of something bad, to three figures and never rounded down.</summary>
    public static string Chance(double chance) =>
        chance < 1e-9
            ? Invariant($"{chance:0.##e0}").Replace("0e0", "0", StringComparison.Ordinal)
            : Invariant(
                $"{Math.Round((decimal)chance, Math.Max(0, 2 - (int)Math.Floor(Math.Log10(chance))), MidpointRounding.ToPositiveInfinity):0.############}"
            );

    public static string Band(double low, double high) =>
        Chance(low) == Chance(high) ? Chance(high) : $"{Chance(low)}–{Chance(high)}";

    /// <summary>A share that was counted, which unlike an estimate can be all.</summary>
    public static string Share(double share) => Invariant($"{Math.Floor((decimal)share * 1000) / 10:0.#}\u00A0%");

    public static string Rate(double rate) => Invariant($"{Math.Ceiling((decimal)rate * 100) / 100:0.00}");

    public static string Limit(double limit) => Invariant($"{limit * 100:0.####}\u00A0%");

    /// <summary>The CSS class for a value against its two limits.</summary>
    public static string Zone(double? value, double warning, double critical) =>
        value < critical ? "below-critical"
        : value < warning ? "below-warning"
        : "";

    public static string Span(TimeSpan span) =>
        span switch
        {
            { TotalSeconds: < 60 } => Invariant($"{Math.Max(0, (int)span.TotalSeconds)} s"),
            { TotalMinutes: < 60 } => Invariant($"{(int)span.TotalMinutes} min"),
            { TotalHours: < 48, Minutes: 0 } => Invariant($"{(int)span.TotalHours} h"),
            { TotalHours: < 48 } => Invariant($"{(int)span.TotalHours} h {span.Minutes} min"),
            _ => Invariant($"{(int)span.TotalDays} days"),
        };

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
