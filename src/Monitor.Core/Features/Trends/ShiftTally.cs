using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Trends;

/// <summary>Adds up the slices that pass a filter, by the shift in which each begins.</summary>
internal sealed class ShiftTally(TrendFilter filter, SiteCatalog catalog)
{
    private readonly Dictionary<Shift, GroupTally> tallies = [];

    // Both save working the same thing out for each of a million slices.
    private readonly Dictionary<TrendKey, bool> passingKeys = [];
    private readonly Dictionary<DateTime, List<Shift>> shiftsByDay = [];

    /// <summary>What the filter's group is called. Null if it has no slice.</summary>
    public string? Label { get; private set; }

    public void Add(List<PlacedSlice> slices, int? person)
    {
        foreach (var slice in slices.Where(Passes).Select(placed => placed.Slice))
        {
            var shift = ShiftAt(slice.Start);
            tallies.TryAdd(shift, new GroupTally());
            tallies[shift].Add(slice, person);
        }
    }

    public List<ShiftTrend> WorstFirst()
    {
        var shifts = tallies.Select(each => new ShiftTrend(each.Key, each.Value.ToGroup(key: "", Words.Of(each.Key))));
        return
        [
            .. shifts
                .Where(shift => !shift.Figures.IsEmpty)
                .OrderByDescending(shift => shift.Figures.SecondsCritical)
                .ThenByDescending(shift => shift.Figures.SecondsWarning)
                .ThenByDescending(shift => shift.Shift.Start),
        ];
    }

    private bool Passes(PlacedSlice placed)
    {
        if (filter.Intervention is { } kind && !placed.Slice.Effects.Any(effect => effect.Kind == kind))
        {
            return false;
        }

        return filter.By is not { } by || IsFiltersKey(by, TrendKeys.Of(by, placed));
    }

    private bool IsFiltersKey(TrendBy by, TrendKey key)
    {
        if (!passingKeys.TryGetValue(key, out var passes))
        {
            passes = TrendKeys.TextOf(by, key) == filter.Key;
            passingKeys[key] = passes;
            Label = passes ? TrendKeys.LabelOf(by, key, catalog) : Label;
        }

        return passes;
    }

    private Shift ShiftAt(DateTime time)
    {
        shiftsByDay.TryAdd(time.Date, []);
        var known = shiftsByDay[time.Date];
        if (known.Find(shift => shift.Start <= time && time < shift.End) is { } found)
        {
            return found;
        }

        var shift = catalog.Calendar.ShiftAt(time);
        known.Add(shift);
        return shift;
    }
}
