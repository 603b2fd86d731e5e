using System.Text.Json;
using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Forecasts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Cli.Analyses;

/// <summary>What <c>opmon forecast</c> prints.</summary>
internal static class ForecastOutput
{
    private const string Heading = "  Duty                         Sleepiest  KSS  Band     K_R   Pt    Pd";

    public static string ToText(IEnumerable<PlanForecast> plans, DateTimeZone zone)
    {
        var note =
            $"Times are in {zone.Id}. Sleep is assumed. These are a model's estimates, and say little about one person.";
        return string.Join('\n', plans.SelectMany(plan => LinesOf(plan, zone)).Append(note));
    }

    public static string ToJson(IEnumerable<PlanForecast> plans)
    {
        var duties =
            from plan in plans
            from duty in plan.Duties
            select new
            {
                Operator = plan.Person,
                duty.Duty.Start,
                duty.Duty.End,
                duty.Peak,
                Findings = plan.BreachesOf(duty)
                    .Select(breach => new
                    {
                        breach.Rule,
                        breach.From,
                        breach.To,
                        breach.Cause,
                    }),
                Items = duty.Points,
            };
        return JsonSerializer.Serialize(new { Duties = duties }, ApiJson.Options);
    }

    private static IEnumerable<string> LinesOf(PlanForecast plan, DateTimeZone zone)
    {
        yield return Excerpt.Of(plan.Person, Names.MaxLength);
        yield return Heading;
        foreach (var duty in plan.Duties)
        {
            var causes = string.Join("; ", plan.BreachesOf(duty).Select(breach => breach.Cause));
            yield return $"  {LineOf(duty, zone)}  {causes}".TrimEnd();
        }

        yield return "";
    }

    private static string LineOf(DutyForecast duty, DateTimeZone zone)
    {
        DateTime Local(DateTime utc) => Instant.FromDateTimeUtc(utc).InZone(zone).ToDateTimeUnspecified();

        var peak = duty.Peak;
        var times = Invariant($"{Local(duty.Duty.Start):ddd dd MMM yyyy HH:mm}-{Local(duty.Duty.End):HH:mm}");
        var sleepiness = Invariant($"{Local(peak.At):HH:mm}      {peak.Kss:0.0}  {peak.KssLow:0.0}-{peak.KssHigh:0.0}");
        return $"{times}  {sleepiness}  {Figures.Kr(peak.Kr)}  {Figures.Percent(peak.Pt), 4}  {Figures.Percent(peak.Pd), 4}";
    }
}
