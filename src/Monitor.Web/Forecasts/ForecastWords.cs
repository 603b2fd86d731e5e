using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Forecasts;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Web.Forecasts;

/// <summary>A forecast in words. They always say that it is expected, and not measured.</summary>
internal static class ForecastWords
{
    public const string Caveat =
        "The forecast is a model's estimate from hours and sleep. It raises no alarm, says little about one person, and has not been validated on shift workers.";

    public static string Peak(DutyForecast forecast, SiteTime time) =>
        Invariant($"Expected sleepiest at {time.Minutes(forecast.Peak.At)}: {forecast.Peak.Kss:0.0} of 9");

    public static string Chances(DutyForecast forecast) =>
        $"on time {Figures.Percent(forecast.Peak.Pt)}, error-free {Figures.Percent(forecast.Peak.Pd)}";

    public static string Limits(DutyForecast forecast) =>
        forecast.PeakStatus switch
        {
            OperatorStatus.Critical => "past the critical limit",
            OperatorStatus.Warning => "past the warning limit",
            _ => "within limits",
        };

    public static string Whole(DutyForecast forecast, SiteTime time) =>
        $"{Peak(forecast, time)}, {Limits(forecast)} ({Chances(forecast)}).";

    public static string Concerns(ExpectedDuty duty) =>
        duty.Concerns.Count == 0 ? "" : Words.Capitalise(string.Join("; ", duty.Concerns));

    public static string Sleep(ExpectedDuty duty) => duty.IsSleepReported ? "sleep reported" : "sleep assumed";
}
