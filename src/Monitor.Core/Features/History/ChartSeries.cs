using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Core.Features.History;

/// <summary>A value that holds until the next point. Null values begin a gap.</summary>
/// <param name="Late">Delivered too late to raise or clear an alarm.</param>
internal readonly record struct ChartPoint(DateTime At, double? Kr, Performance? Performance, bool Late);

/// <summary>The values of one source. Late and imported readings go with the agent's.</summary>
internal sealed record SourceSeries(ReadingSource Source, IReadOnlyList<ChartPoint> Points, bool IsTrial = false);

/// <summary>An operator's values over a range, thinned for drawing so that every peak and trough survives.</summary>
/// <param name="Points">What counts: the worst current reading at each time.</param>
/// <param name="Sources">Each source that has a reading in the range.</param>
internal sealed record ChartSeries(
    DateTime From,
    DateTime To,
    IReadOnlyList<ChartPoint> Points,
    IReadOnlyList<AlarmEventView> Events,
    IReadOnlyList<SourceSeries> Sources
);
