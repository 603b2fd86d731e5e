using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Data.Summaries;

/// <summary>All of one operator's slices in some whole hours.</summary>
internal sealed record NewSlices(int Number, List<WorkPeriod> Hours, List<SummarySlice> Slices);

/// <summary>Changes the stored summaries, inside the writer's transaction.</summary>
internal static class SummaryStore
{
    /// <summary>Puts the slices in the place of those that the day has in their hours.</summary>
    public static void Replace(MonitorDb db, DateTime day, IReadOnlyList<NewSlices> made)
    {
        var numbers = made.Select(each => each.Number).ToList();
        var readingsKeptFrom = db.SummaryState.Select(row => row.ReadingsKeptFrom).Single();
        var rows = db.Summaries.Where(row => row.Day == day && EF.Parameter(numbers).Contains(row.OperatorId));
        var stored = rows.AsNoTracking().ToDictionary(row => row.OperatorId, SliceFormat.Read);

        // Someone may have been erased or merged while their slices were being made.
        var known = db.Operators.Select(row => row.Id).Where(id => EF.Parameter(numbers).Contains(id)).ToHashSet();
        rows.ExecuteDelete();
        foreach (var (number, hours, slices) in made.Where(each => known.Contains(each.Number)))
        {
            var old = stored
                .GetValueOrDefault(number, [])
                .ToLookup(slice => hours.Exists(hour => hour.Contains(slice.Start)));
            var replacing = NewUnlessPoorer(old[true], slices, readingsKeptFrom);
            Add(db, number, day, [.. old[false], .. replacing]);
        }
    }

    /// <summary>Gives one operator's summaries to another, and marks the days that both have.</summary>
    public static void Merge(MonitorDb db, int from, int into)
    {
        var days = db.Summaries.Where(row => row.OperatorId == from).Select(row => row.Day).ToList();
        var rows = db.Summaries.Where(row =>
            (row.OperatorId == from || row.OperatorId == into) && EF.Parameter(days).Contains(row.Day)
        );
        var byDay = rows.AsNoTracking().ToLookup(row => row.Day, SliceFormat.Read);
        rows.ExecuteDelete();
        foreach (var day in byDay)
        {
            // Where both have an hour, the fuller one stands in until it has been worked out again.
            var hours = day.SelectMany(own => own.GroupBy(slice => slice.Start.HourStart()));
            var fullest = hours.GroupBy(hour => hour.Key).SelectMany(both => both.MaxBy(MeasuredMsOf)!);
            Add(db, into, day.Key, [.. fullest]);
        }

        // The merged journal can judge any of their days differently.
        var allDays = db
            .Summaries.Where(row => row.OperatorId == into)
            .Select(row => row.Day)
            .AsEnumerable()
            .Union(days);
        db.StaleSummaries.AddRange([.. allDays.Select(day => new StaleSummaryRow(into, day, day.AddDays(1)))]);

        db.StaleSummaries.Where(row => row.OperatorId == from)
            .ExecuteUpdate(set => set.SetProperty(row => row.OperatorId, into));
    }

    /// <summary>Takes the new slices, but keeps the old ones of an hour whose readings have expired.</summary>
    private static IEnumerable<SummarySlice> NewUnlessPoorer(
        IEnumerable<SummarySlice> old,
        List<SummarySlice> made,
        DateTime? readingsKeptFrom
    )
    {
        var oldByHour = old.ToLookup(slice => slice.Start.HourStart());
        var madeByHour = made.ToLookup(slice => slice.Start.HourStart());
        foreach (var hour in oldByHour.Concat(madeByHour).Select(slices => slices.Key).Distinct())
        {
            // The first hours that are kept may lack a reading from before them that still held.
            var mayLackReadings = hour < readingsKeptFrom?.AddDays(1);
            var keepsOld = mayLackReadings && MeasuredMsOf(madeByHour[hour]) < MeasuredMsOf(oldByHour[hour]);
            foreach (var slice in keepsOld ? oldByHour[hour] : madeByHour[hour])
            {
                yield return slice;
            }
        }
    }

    private static long MeasuredMsOf(IEnumerable<SummarySlice> slices) => slices.Sum(slice => slice.MeasuredMs);

    private static void Add(MonitorDb db, int number, DateTime day, List<SummarySlice> slices)
    {
        if (slices.Count > 0)
        {
            slices.Sort((left, right) => left.Start.CompareTo(right.Start));
            db.Summaries.Add(new SummaryRow(number, day, SliceFormat.Write(day, slices)));
        }
    }
}
