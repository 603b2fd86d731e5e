namespace OperatorMonitor.Web.Trends;

/// <summary>One place along a line chart.</summary>
/// <param name="Link">To the shifts behind it. Null if there are none.</param>
public sealed record TrendColumn(string Tick, string Description, string? Link);

/// <param name="Look">Its class in trends.css.</param>
/// <param name="Values">One for each column. Null is a gap.</param>
public sealed record TrendLine(string Name, string Look, IReadOnlyList<double?> Values);
