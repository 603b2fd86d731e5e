using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Sums up an import in a few sentences.</summary>
internal static class ImportWords
{
    public static string Of(ImportResult result, bool dryRun)
    {
        var readings = Figures.Count(result.Readings, "reading");
        var operators = Figures.Count(result.Operators, "operator");
        var outcome = dryRun ? " found, and nothing stored." : Stored(result);
        return $"{readings} of {operators}{outcome}{Gaps(result)}{Rejected(result)}";
    }

    private static string Stored(ImportResult result)
    {
        var alarms = Figures.Count(result.Alarms, "alarm");
        return Invariant(
            $": {result.Added:N0} added, {result.AlreadyStored:N0} stored already. {alarms} reconstructed."
        );
    }

    private static string Gaps(ImportResult result)
    {
        var gaps = Figures.Count(result.Gaps, "gap");
        return result.Gaps > 0 ? $" {gaps}." : "";
    }

    private static string Rejected(ImportResult result)
    {
        if (result.Rejected == 0)
        {
            return "";
        }

        var areAllListed = result.Rejected <= result.BadRows.Count;
        var listed = areAllListed ? "" : $", of which the first {result.BadRows.Count:N0} are listed";
        return Invariant($" {result.Rejected:N0} rejected{listed}.");
    }
}
