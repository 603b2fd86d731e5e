using CsvHelper;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Export;

/// <summary>A row of a report's CSV, in which text stays text.</summary>
internal static class CsvRows
{
    public static void Write(CsvWriter csv, params object?[] cells)
    {
        foreach (var cell in cells)
        {
            csv.WriteField(Format(cell));
        }

        csv.NextRecord();
    }

    private static string Format(object? cell) =>
        cell switch
        {
            string words => Spreadsheet.EscapeFormula(words),
            DateTime time => Timestamps.Format(time),
            _ => Invariant($"{cell}"),
        };
}
