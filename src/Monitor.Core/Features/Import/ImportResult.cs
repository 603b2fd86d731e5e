namespace OperatorMonitor.Core.Features.Import;

internal sealed record BadRow(long Line, string Cause);

internal sealed record PreviewRow(string Operator, DateTime Ts, double Kr);

/// <param name="Readings">The good ones. After an import: those added and those that were stored already.</param>
/// <param name="Gaps">Cells that say that there was no reading.</param>
/// <param name="BadRows">The first 1,000 of those rejected.</param>
/// <param name="Notes">How the file was read.</param>
internal sealed record ImportResult(
    long Readings,
    long Added,
    long AlreadyStored,
    long Rejected,
    long Gaps,
    int Operators,
    int Alarms,
    DateTime? From,
    DateTime? To,
    IReadOnlyList<BadRow> BadRows,
    IReadOnlyList<string> Notes,
    IReadOnlyList<PreviewRow> Preview
);
