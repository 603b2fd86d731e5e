namespace OperatorMonitor.Core.Features.Trends;

/// <summary>Figures about a few people are as good as their names, so they stay out of what is printed or passed on.</summary>
internal static class SmallGroups
{
    public const int LeastPeople = 5;

    public static readonly string Note = $"Hidden: fewer than {LeastPeople} people";

    public static TrendOverview Hide(TrendOverview overview) =>
        overview with
        {
            Period = Hide(overview.Period),
            Before = Hide(overview.Before),
            Groups = overview.Groups.ToDictionary(way => way.Key, way => way.Value.ConvertAll(Hide)),
            Interventions = [.. overview.Interventions.Select(Hide)],
            Forecast = [.. overview.Forecast.Where(hour => hour.People >= LeastPeople)],
        };

    public static TrendGroup Hide(TrendGroup group)
    {
        if (group.IsEmpty || group.People >= LeastPeople)
        {
            return group;
        }

        return new GroupTally().ToGroup(group.Key, group.Label) with
        {
            IsHidden = true,
        };
    }

    private static TrendPeriod Hide(TrendPeriod period)
    {
        var total = Hide(period.Total);
        return total.IsHidden
            ? new TrendPeriod(period.From, period.To, total, CallsPerTenMinutes: 0, MedianSecondsToAcknowledge: null)
            : period;
    }

    private static InterventionTrend Hide(InterventionTrend trend)
    {
        if (trend.People >= LeastPeople)
        {
            return trend;
        }

        return new InterventionTrend(trend.Kind, Count: 0, Measured: 0, KrBefore: null, KrAfter: null, People: 0)
        {
            IsHidden = true,
        };
    }
}
