using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>Notices, over a whole log, that its times count from some start and are no dates.</summary>
internal sealed class TimeTally
{
    private const int MostPlausibleDays = 3653;

    private long dates;
    private long elapsed;
    private long spreadsheetDays;
    private long wholeSpreadsheetDays;
    private (long Line, string Text)? firstDoubtful;
    private DateTime firstCounted = DateTime.MaxValue;
    private DateTime lastCounted = DateTime.MinValue;

    public void AddElapsed(long line, string text)
    {
        elapsed++;
        firstDoubtful ??= (line, text);
    }

    public void AddDate(long line, string text, LogTime time)
    {
        dates++;
        if (!time.IsCount || time.AsWritten(DateOrder.Dmy) is not { } written)
        {
            return;
        }

        firstCounted = TimeMath.Earlier(firstCounted, written);
        lastCounted = TimeMath.Later(lastCounted, written);
        if (time.Offset is null)
        {
            spreadsheetDays++;
            wholeSpreadsheetDays += time.Clock == TimeSpan.Zero ? 1 : 0;
            firstDoubtful ??= (line, text);
        }
    }

    public void RequirePlausible()
    {
        var runsIntoDates = elapsed > 0 && (lastCounted - firstCounted).TotalDays > MostPlausibleDays;
        var hasOnlyMidnights =
            spreadsheetDays > 0 && wholeSpreadsheetDays == spreadsheetDays && spreadsheetDays == dates;
        if (elapsed > dates || runsIntoDates || hasOnlyMidnights)
        {
            var (line, text) = firstDoubtful!.Value;
            throw new InvalidInputException(
                "start",
                $"Line {line}: '{Excerpt.Of(text)}' looks like elapsed time, or has no date. Give the start that it counts from, like 2026-03-17T07:00:00Z."
            );
        }
    }
}
