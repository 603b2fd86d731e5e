using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Import;

internal static class ImportWords
{
    public static string Of(ImportResult result, bool dryRun) =>
        Invariant($"{Figures.Count(result.Readings, "reading")} of {Figures.Count(result.Operators, "operator")}")
        + (
            dryRun
                ? " found, and nothing stored."
                : Invariant(
                    $": {result.Added:N0} added, {result.AlreadyStored:N0} stored already. {Figures.Count(result.Alarms, "alarm")} reconstructed."
                )
        )
        + (result.Gaps > 0 ? $" {Figures.Count(result.Gaps, "gap")}." : "")
        + (
            result.Rejected > 0
                ? Invariant(
                    $" {result.Rejected:N0} rejected{(result.Rejected > result.BadRows.Count ? $", of which the first {result.BadRows.Count:N0} are listed" : "")}."
                )
                : ""
        );
}
