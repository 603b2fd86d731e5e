using System.Globalization;
using CsvHelper;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Export;

namespace OperatorMonitor.Core.Features.Trends;

/// <summary>
/// Trends as CSV: the two periods, the groups, the interventions and the forecast, with an empty line between. A file gets
/// passed on, so a row about too few people has no figures.
/// </summary>
internal static class TrendCsv
{
    private static readonly string[] GroupColumns =
    [
        "people",
        "watched_s",
        "mean_kr",
        "warning_s",
        "critical_s",
        "late_s",
        "coverage",
        "alarms",
        "calls",
    ];

    public static string Of(TrendOverview whole)
    {
        var overview = SmallGroups.Hide(whole);
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        using var csv = Spreadsheet.Writer(text);
        WritePeriods(csv, overview);
        csv.NextRecord();
        WriteGroups(csv, overview);
        csv.NextRecord();
        WriteInterventions(csv, overview);
        csv.NextRecord();
        WriteForecast(csv, overview);
        return text.ToString();
    }

    private static void WritePeriods(CsvWriter csv, TrendOverview overview)
    {
        CsvRows.Write(
            csv,
            ["period", "from", "to", .. GroupColumns, "calls_per_10_min", "median_acknowledge_s", "note"]
        );
        var note = overview.Gaps.Any ? "Incomplete: history is still being summarised or imported" : "";
        foreach (var (name, period) in new[] { ("this", overview.Period), ("before", overview.Before) })
        {
            object?[] figures =
            [
                .. FiguresOf(period.Total),
                period.CallsPerTenMinutes,
                period.MedianSecondsToAcknowledge,
            ];
            WriteUnlessHidden(csv, [name, period.From, period.To], figures, period.Total.IsHidden, note);
        }
    }

    private static void WriteGroups(CsvWriter csv, TrendOverview overview)
    {
        CsvRows.Write(csv, ["by", "key", "label", .. GroupColumns, "note"]);
        foreach (var (by, groups) in overview.Groups)
        {
            foreach (var group in groups)
            {
                WriteUnlessHidden(csv, [ApiJson.Word(by), group.Key, group.Label], FiguresOf(group), group.IsHidden);
            }
        }
    }

    private static void WriteInterventions(CsvWriter csv, TrendOverview overview)
    {
        CsvRows.Write(csv, "intervention", "people", "count", "measured", "kr_before", "kr_after", "note");
        foreach (var trend in overview.Interventions)
        {
            object?[] figures = [trend.People, trend.Count, trend.Measured, trend.KrBefore, trend.KrAfter];
            WriteUnlessHidden(csv, [ApiJson.Word(trend.Kind)], figures, trend.IsHidden);
        }
    }

    private static void WriteForecast(CsvWriter csv, TrendOverview overview)
    {
        CsvRows.Write(csv, "hour", "people", "compared_s", "measured_kr", "expected_kr", "mean_error");
        foreach (var hour in overview.Forecast)
        {
            CsvRows.Write(csv, hour.Hour, hour.People, hour.Seconds, hour.MeasuredKr, hour.ExpectedKr, hour.MeanError);
        }
    }

    private static object?[] FiguresOf(TrendGroup group) =>
        [
            group.People,
            group.SecondsWatched,
            group.MeanKr,
            group.SecondsWarning,
            group.SecondsCritical,
            group.SecondsLate,
            group.Coverage,
            group.Alarms,
            group.Calls,
        ];

    private static void WriteUnlessHidden(
        CsvWriter csv,
        object?[] names,
        object?[] figures,
        bool isHidden,
        string note = ""
    )
    {
        if (isHidden)
        {
            CsvRows.Write(csv, [.. names, .. new object?[figures.Length], SmallGroups.Note]);
        }
        else
        {
            CsvRows.Write(csv, [.. names, .. figures, note]);
        }
    }
}
