using System.Globalization;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Export;

/// <summary>A report as CSV: the operators' table first, then the shift's measures, what is open and the notes, with an empty line between.</summary>
internal static class ReportCsv
{
    public static string Of(ShiftReport report)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        using var csv = Spreadsheet.Writer(text);
        void Row(params object?[] cells)
        {
            foreach (var cell in cells)
            {
                csv.WriteField(
                    cell switch
                    {
                        string words => Spreadsheet.Guard(words),
                        DateTime time => Timestamps.Format(time),
                        _ => Invariant($"{cell}"),
                    }
                );
            }

            csv.NextRecord();
        }

        Row(
            "operator",
            "name",
            "crew",
            "normal_s",
            "warning_s",
            "critical_s",
            "no_data_s",
            "away_s",
            "coverage",
            "lowest_pt",
            "lowest_pd",
            "alarms",
            "interventions"
        );
        foreach (var line in report.Operators)
        {
            Row(
                line.Operator,
                line.Name,
                line.Crew,
                line.NormalSeconds,
                line.WarningSeconds,
                line.CriticalSeconds,
                line.NoDataSeconds,
                line.AwaySeconds,
                line.Coverage,
                line.LowestPt,
                line.LowestPd,
                line.Alarms,
                line.Interventions
            );
        }

        Row();
        Row("measure", "value", "usual_target");
        Row("from", report.From, null);
        Row("to", report.To, null);
        Row("annunciations", report.Load.Annunciations, null);
        Row("reconstructed", report.Reconstructed, null);
        Row("per_10_min", report.Load.PerTenMinutes, "about 1, at most 2");
        Row("most_in_10_min", report.Load.MostInTenMinutes, "at most 10");
        Row("floods", report.Load.Floods, 0);
        Row("chattering_operators", report.Load.Chattering, 0);
        Row("median_to_acknowledge_s", report.MedianSecondsToAcknowledge, null);
        Row("longest_to_acknowledge_s", report.LongestSecondsToAcknowledge, null);

        Row();
        Row("open_alarm", "operator", "kind", "severity", "state", "raised_at");
        foreach (var alarm in report.StillOpen)
        {
            Row(
                alarm.Id,
                alarm.Operator,
                ApiJson.Word(alarm.Kind),
                ApiJson.Word(alarm.Severity),
                ApiJson.Word(alarm.State),
                alarm.RaisedAt
            );
        }

        Row();
        Row("handover_note", "by", "at", "signed_by", "signed_at");
        foreach (var note in report.Handovers)
        {
            Row(note.Note, note.By, note.At, note.SignedBy, note.SignedAt);
        }

        return text.ToString();
    }
}
