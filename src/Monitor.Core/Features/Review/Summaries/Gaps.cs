using OperatorMonitor.Core.Data.Summaries;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Review.Summaries;

/// <summary>The parts of a range that must be worked out from the readings. Each list is oldest first, with no overlaps.</summary>
internal sealed class Gaps
{
    private readonly List<WorkPeriod> ofEveryone;
    private readonly Dictionary<int, List<WorkPeriod>> byOperator;

    public Gaps(IEnumerable<StaleSummaryRow> stale, WorkPeriod range)
    {
        var parts = stale
            .Select(row => (row.OperatorId, Part: new WorkPeriod(row.From, row.To).Within(range)))
            .Where(each => each.Part.End > each.Part.Start)
            .ToLookup(each => each.OperatorId, each => each.Part);
        ofEveryone = WorkPeriod.Join(parts[null]);
        byOperator = parts
            .Where(own => own.Key is not null)
            .ToDictionary(own => own.Key!.Value, own => WorkPeriod.Join(own.Concat(ofEveryone)));
        OfAnyone = WorkPeriod.Join(parts.SelectMany(own => own));
    }

    public List<WorkPeriod> OfAnyone { get; }

    public List<WorkPeriod> Of(int number) => byOperator.GetValueOrDefault(number, ofEveryone);
}
