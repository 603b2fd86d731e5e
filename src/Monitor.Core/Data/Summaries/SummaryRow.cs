namespace OperatorMonitor.Core.Data.Summaries;

/// <summary>
/// One operator's day in slices of an hour at most. They are packed, so that a year of a site is few enough rows to read
/// in a moment.
/// </summary>
/// <param name="Day">The start of a day in UTC.</param>
/// <param name="Slices">As <see cref="SliceFormat"/> writes them.</param>
[PrimaryKey(nameof(OperatorId), nameof(Day))]
internal sealed record SummaryRow(int OperatorId, DateTime Day, byte[] Slices);
