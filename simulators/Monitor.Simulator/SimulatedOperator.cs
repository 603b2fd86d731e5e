namespace OperatorMonitor.Simulator;

internal enum Story
{
    Steady,
    Tiring,
    SuddenDrop,
    RecoversAfterBreak,
    HoversAtLimit,
    WorkstationDies,
}

/// <param name="Kr">Null while the workstation sends nothing.</param>
internal readonly record struct Moment(double? Kr, bool OnBreak = false);

/// <summary>
/// One operator's shift as a function of the seconds since the simulation began, which are negative for its history.
/// </summary>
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
        var time = seconds + lead;
        var moment = StoryAt(time);
        if (moment.Kr is not { } kr)
        {
            return moment;
        }

        var slowNoise = 0.012 * Wave(time, period: 2 * Minute);
        var quickNoise = 0.004 * Wave(time, period: 5);
        var measured = Math.Clamp(kr + slowNoise + quickNoise, 0, 1);
        return moment with { Kr = Math.Round(measured, 3) };
    }

    private static Moment Tiring(double time) =>
        RepeatingCurve(
            time,
            (0, 0.32),
            (3 * Minute, 0.37),
            (40 * Minute, 0.43),
            (70 * Minute, 0.5),
            (90 * Minute, 0.12),
            (360 * Minute, 0.32)
        );

    private static Moment SuddenDrop(double time, double restedKr) =>
        RepeatingCurve(
            time,
            (0, restedKr),
            (8, restedKr),
            (14, 0.56),
            (5 * Minute, 0.52),
            (8 * Minute, restedKr),
            (47 * Minute, restedKr)
        );

    private static Moment RecoversAfterBreak(double time)
    {
        const double BreakStart = 4 * Minute;
        const double BreakEnd = 9 * Minute;
        const double Period = 110 * Minute;
        if (Phase(time, Period) is >= BreakStart and < BreakEnd)
        {
            return new Moment(Kr: null, OnBreak: true);
        }

        return RepeatingCurve(
            time,
            (0, 0.31),
            (2 * Minute, 0.38),
            (BreakStart, 0.39),
            (BreakEnd, 0.14),
            (Period, 0.31)
        );
    }

    private static Moment WorkstationDies(double time, double restedKr)
    {
        var isDead = Phase(time, period: 65 * Minute) is >= 20 and < 10 * Minute;
        return new Moment(isDead ? null : restedKr);
    }

    /// <summary>The seconds since the current period began, also for a negative time.</summary>
    private static double Phase(double time, double period) => time - (Math.Floor(time / period) * period);

    /// <summary>Straight lines through the points. At the last point they begin again.</summary>
    private static Moment RepeatingCurve(double time, params ReadOnlySpan<(double At, double Kr)> points)
    {
        var phase = Phase(time, period: points[^1].At);
        var next = 1;
        while (next < points.Length - 1 && points[next].At <= phase)
        {
            next++;
        }

        var from = points[next - 1];
        var to = points[next];
        var progress = (phase - from.At) / (to.At - from.At);
        return new Moment(double.Lerp(from.Kr, to.Kr, progress));
    }

    /// <summary>What the story says, before the noise of measuring is added.</summary>
    private Moment StoryAt(double time) =>
        story switch
        {
            Story.Tiring => Tiring(time),
            Story.SuddenDrop => SuddenDrop(time, RestedKr(time)),
            Story.RecoversAfterBreak => RecoversAfterBreak(time),
            Story.HoversAtLimit => HoversAtLimit(time),
            Story.WorkstationDies => WorkstationDies(time, RestedKr(time)),
            _ => new Moment(RestedKr(time)),
        };

    private Moment HoversAtLimit(double time)
    {
        var swing = 0.022 * Wave(time, period: 1.5 * Minute);
        return new Moment(WarningKr - 0.004 + swing);
    }

    private double RestedKr(double time)
    {
        var ownLevel = 0.16 + (0.05 * Noise(knot: 0));
        var drift = 0.03 * Wave(time, period: 25 * Minute);
        return ownLevel + drift;
    }

    /// <summary>Smooth noise from -1 to 1 that turns about once a period.</summary>
    private double Wave(double time, double period)
    {
        // The period goes into the high bits, so that waves of different periods have knots of their own.
        var knot = (long)Math.Floor(time / period) + ((long)period << 32);
        var easedProgress = (1 - Math.Cos(Math.PI * Phase(time, period) / period)) / 2;
        return double.Lerp(Noise(knot), Noise(knot + 1), easedProgress);
    }

    /// <summary>
    /// From -1 to 1, fixed by the seed and the knot, so that any moment can be asked for in any order.
    /// </summary>
    private double Noise(long knot)
    {
        // A hash with two of SplitMix64's constants.
        var bits = unchecked(((ulong)seed * 0x9E3779B97F4A7C15) + (ulong)knot);
        for (var round = 0; round < 3; round++)
        {
            bits = unchecked((bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9);
        }

        // The top 53 bits are as many as a double holds.
        var fromZeroToTwo = (bits >> 11) / (double)(1L << 52);
        return fromZeroToTwo - 1;
    }
}
