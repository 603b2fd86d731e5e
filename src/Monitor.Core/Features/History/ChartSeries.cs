using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Core.Features.History;

/// <summary>A value that holds until the next point. Null values begin a gap.</summary>
/// <param name="Late">Delivered too late to raise or clear an alarm.</param>
internal readonly record struct ChartPoint(DateTime At, double? Kr, Performance? Performance, bool Late);

/// <summary>An operator's values over a range, thinned for drawing so that every peak and trough survives.</summary>
internal sealed record ChartSeries(
    DateTime From,
    DateTime To,
    IReadOnlyList<ChartPoint> Points,
    IReadOnlyList<AlarmEventView> Events
);
