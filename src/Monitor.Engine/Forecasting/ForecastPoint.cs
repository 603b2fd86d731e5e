using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Engine.Forecasting;

/// <summary>What is expected at one time, at one post. It is never a reading.</summary>
/// <param name="KrLow">At the alert end of the band.</param>
internal sealed record ForecastPoint(
    DateTime At,
    double Kss,
    double KssLow,
    double KssHigh,
    double Kr,
    double KrLow,
    double KrHigh,
    double Pt,
    double Pd
)
{
    public static ForecastPoint Of(DateTime at, Alertness alertness, CheckInMapping mapping, PerformanceModel model)
    {
        var kr = mapping.KrOfRating(alertness.Kss);
        var (pt, pd) = model.Evaluate(kr);
        return new ForecastPoint(
            at,
            alertness.Kss,
            alertness.KssLow,
            alertness.KssHigh,
            kr,
            mapping.KrOfRating(alertness.KssLow),
            mapping.KrOfRating(alertness.KssHigh),
            pt,
            pd
        );
    }

    /// <summary>What a reading with these values would be.</summary>
    public OperatorStatus StatusUnder(Policy policy) => policy.StatusOf(Kr, new Performance(Pt, Pd));
}
