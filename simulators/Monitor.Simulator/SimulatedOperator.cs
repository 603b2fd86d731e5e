namespace OperatorMonitor.Simulator;

internal enum Story
{
    Steady,
    Tiring,
    SuddenDrop,
    RecoversAfterBreak,
    HoversAtLimit,
    WorkstationDies,

    /// <summary>Has a history and one long-lived reading, and then sends nothing.</summary>
    Quiet,
}

/// <param name="Kr">Null while the workstation sends nothing.</param>
internal readonly record struct Moment(double? Kr, bool OnBreak = false);

/// <summary>One operator's shift as a function of the seconds since the simulation began, which are negative for its history.</summary>
/// <param name="lead">Seconds by which their story is ahead, so that a large crew does not alarm all at once.</param>
internal sealed class SimulatedOperator(string id, Story story, int seed, double lead = 0)
{
    private const double Minute = 60;

    // Under the default model and policy, warning begins at K_R 0.351 and critical at 0.446.
    private const double WarningKr = 0.351;

    public string Id => id;

    public Story Story => story;

    public Moment At(double seconds)
    {
        var t = seconds + lead;
        var rested = 0.16 + (0.05 * Noise(0)) + (0.03 * Wave(t, 25 * Minute));
        var moment = story switch
        {
            Story.Tiring => ChartSeries(
                t,
                360 * Minute,
                (0, 0.32),
                (3 * Minute, 0.37),
                (40 * Minute, 0.43),
                (70 * Minute, 0.5),
                (90 * Minute, 0.12),
                (360 * Minute, 0.32)
            ),
            Story.SuddenDrop => ChartSeries(
                t,
                47 * Minute,
                (0, rested),
                (8, rested),
                (14, 0.56),
                (5 * Minute, 0.52),
                (8 * Minute, rested),
                (47 * Minute, rested)
            ),
            Story.RecoversAfterBreak => Phase(t, 110 * Minute) is >= 4 * Minute and < 9 * Minute
                ? new Moment(null, OnBreak: true)
                : ChartSeries(
                    t,
                    110 * Minute,
                    (0, 0.31),
                    (2 * Minute, 0.38),
                    (4 * Minute, 0.39),
                    (9 * Minute, 0.14),
                    (110 * Minute, 0.31)
                ),
            Story.HoversAtLimit => new Moment(WarningKr - 0.004 + (0.022 * Wave(t, 1.5 * Minute))),
            Story.WorkstationDies => new Moment(Phase(t, 65 * Minute) is >= 20 and < 10 * Minute ? null : rested),
            _ => new Moment(rested),
        };
        return moment with
        {
            Kr = moment.Kr is { } kr
                ? Math.Round(Math.Clamp(kr + (0.012 * Wave(t, 2 * Minute)) + (0.004 * Wave(t, 5)), 0, 1), 3)
                : null,
        };
    }

    private static double Phase(double t, double period) => t - (Math.Floor(t / period) * period);

    /// <summary>Straight lines through the points, repeating.</summary>
    private static Moment ChartSeries(double t, double period, params ReadOnlySpan<(double At, double Kr)> points)
    {
        var phase = Phase(t, period);
        var next = 1;
        while (next < points.Length - 1 && points[next].At <= phase)
        {
            next++;
        }

        var (from, to) = (points[next - 1], points[next]);
        return new Moment(double.Lerp(from.Kr, to.Kr, (phase - from.At) / (to.At - from.At)));
    }

    /// <summary>Smooth noise from -1 to 1 that turns about once a period.</summary>
    private double Wave(double t, double period)
    {
        var knot = (long)Math.Floor(t / period) + ((long)period << 32);
        return double.Lerp(Noise(knot), Noise(knot + 1), (1 - Math.Cos(Math.PI * Phase(t, period) / period)) / 2);
    }

    /// <summary>From -1 to 1, fixed by the seed and the knot, so that any moment can be asked for in any order.</summary>
    private double Noise(long knot)
    {
        var bits = unchecked(((ulong)seed * 0x9E3779B97F4A7C15) + (ulong)knot);
        for (var round = 0; round < 3; round++)
        {
            bits = unchecked((bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9);
        }

        return ((bits >> 11) / (double)(1L << 52)) - 1;
    }
}
