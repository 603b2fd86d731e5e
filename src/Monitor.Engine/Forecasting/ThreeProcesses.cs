namespace OperatorMonitor.Engine.Forecasting;

/// <summary>The model's equations, as fitted by Ingre and others (2014). Times are in hours.</summary>
internal static class ThreeProcesses
{
    /// <summary>S + C + U on falling asleep.</summary>
    public const double SleepThreshold = 8.38;

    public const double WakeThreshold = 11.38;

    private const double Floor = 2.4;
    private const double Ceiling = 14.3;
    private const double Drain = 0.0353;

    /// <summary>Sleep fills S at an even rate up to here, and ever more slowly from here on.</summary>
    private const double Brake = 12.2;

    private static readonly double Slowing = Math.Log(0.3 / 6.34) / 8;
    private static readonly double EvenRate = -(Ceiling - Brake) * Slowing;

    /// <param name="hourOfDay">By the local clock.</param>
    public static Alertness At(double s, double hourOfDay)
    {
        var c = 2.5 * Math.Cos(Math.Tau * (hourOfDay - 16.8) / 24);
        var u = -0.5 + (0.5 * Math.Cos(Math.Tau * (hourOfDay - 19.8) / 12));
        return new Alertness(s, c, u);
    }

    public static double AfterWaking(double s, double hours) => Floor + ((s - Floor) * Math.Exp(-Drain * hours));

    public static double AfterSleeping(double s, double hours)
    {
        var hoursToBrake = Math.Max(0, (Brake - s) / EvenRate);
        if (hours <= hoursToBrake)
        {
            return s + (EvenRate * hours);
        }

        var lacking = Ceiling - Math.Max(s, Brake);
        return Ceiling - (lacking * Math.Exp(Slowing * (hours - hoursToBrake)));
    }
}
