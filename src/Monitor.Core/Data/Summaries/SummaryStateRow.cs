using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data.Summaries;

/// <summary>The one row that says how far the summaries reach. A site has none until they are first built.</summary>
/// <param name="Until">A whole hour. All before it is summarised, or has a <see cref="StaleSummaryRow"/>.</param>
/// <param name="Zone">The id of the time zone at whose hours the slices are cut.</param>
internal sealed record SummaryStateRow(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] int Id,
    DateTime Until,
    string Zone
)
{
    /// <summary>Retention has deleted readings before this time, so a summary there may know more than they do.</summary>
    public DateTime? ReadingsKeptFrom { get; init; }
}
