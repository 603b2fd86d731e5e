using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Forecasts;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.OwnPage;

/// <summary>The times of day, such as 23:30, at which they last fell asleep and woke.</summary>
internal sealed record SleepReport(string? Asleep, string? Awake);

internal sealed record OwnSleep(long Id, string Text);

/// <param name="Sleeps">Of the last week, newest first.</param>
/// <param name="Expected">What the forecast says of their present or next duty. Empty if they have none.</param>
internal sealed record OwnSleeps(IReadOnlyList<OwnSleep> Sleeps, string Expected);

/// <summary>An operator's reports of their sleep. Only their own page reads the times.</summary>
internal sealed class OwnSleepService(Database database, LiveBoard board, WriterLoop writer, ForecastService forecasts)
{
    private const int LongestHours = 16;
    private static readonly TimeSpan ListedFor = TimeSpan.FromDays(7);
    private static readonly TimeSpan CorrectionTime = TimeSpan.FromMinutes(15);

    /// <summary>A waking time this far ahead is today's, and not yesterday's.</summary>
    private static readonly TimeSpan RoundingUp = TimeSpan.FromMinutes(30);

    public async Task<OwnSleeps> ListAsync(PageUser user)
    {
        var person = user.RequirePerson();
        var since = board.At - ListedFor;
        var time = new SiteTime(board.Catalog.Calendar);
        await using var db = database.Connect();
        var rows = await db
            .SleepReports.AsNoTracking()
            .Where(row => row.OperatorId == person.Number && row.Awake > since)
            .OrderByDescending(row => row.Awake)
            .ToListAsync();
        var next = await forecasts.FindNextAsync(PageUser.Actor, person.Id.Text);
        return new OwnSleeps(
            rows.ConvertAll(row => new OwnSleep(row.Id, Describe(row, time))),
            next is null ? "" : Describe(next.Forecast, time)
        );
    }

    /// <summary>It corrects any report that it overlaps, or that has just been made.</summary>
    public Task ReportAsync(PageUser user, SleepReport report)
    {
        var id = user.RequirePerson().Id.Text;
        var asleepAt = RequireTime("asleep", report.Asleep);
        var awakeAt = RequireTime("awake", report.Awake);
        return writer.RunAsync(batch =>
        {
            var number = batch.Operators.Require(id).Number;
            var stated = LastTimeBefore(batch.Now + RoundingUp, awakeAt, batch.Catalog.Calendar);
            var awake = stated < batch.Now ? stated : batch.Now;
            var asleep = LastTimeBefore(awake.AddTicks(-1), asleepAt, batch.Catalog.Calendar);
            if ((awake - asleep).TotalHours > LongestHours)
            {
                throw new InvalidInputException(
                    "asleep",
                    $"That would be {Figures.Span(awake - asleep)} of sleep. Check that the times are not swapped."
                );
            }

            var own = batch.Db.SleepReports.Where(row => row.OperatorId == number);
            var justNow = batch.Now - CorrectionTime;
            own.Where(row => (row.Asleep < awake && row.Awake > asleep) || row.At > justNow).ExecuteDelete();
            batch.Db.Insert(new SleepReportRow(number, asleep, awake, batch.Now));
            batch.Audit(PageUser.Actor, "Reported their sleep", number);
        });
    }

    public Task RemoveAsync(PageUser user, long id)
    {
        var number = user.RequirePerson().Number;
        return writer.RunAsync(batch =>
        {
            var removed = batch.Db.SleepReports.Where(row => row.OperatorId == number && row.Id == id).ExecuteDelete();
            if (removed > 0)
            {
                batch.Audit(PageUser.Actor, "Took back a report of their sleep", number);
            }
        });
    }

    private static LocalTime RequireTime(string path, string? text) =>
        Schedule.ParseTime(text ?? "") ?? throw new InvalidInputException(path, "Give both times, like 23:30.");

    private static DateTime LastTimeBefore(DateTime limit, LocalTime timeOfDay, ShiftCalendar calendar)
    {
        var sameDay = calendar.ToLocal(limit).Date + timeOfDay.ToTimeOnly().ToTimeSpan();
        var candidate = calendar.ToUtc(sameDay);
        return candidate <= limit ? candidate : calendar.ToUtc(sameDay.AddDays(-1));
    }

    private static string Describe(SleepReportRow row, SiteTime time) =>
        $"{time.Range(row.Asleep, row.Awake)} ({Figures.Span(row.Awake - row.Asleep)})";

    private static string Describe(DutyForecast duty, SiteTime time) =>
        Invariant(
            $"On duty, you are expected to be sleepiest on {time.DayAndMinutes(duty.Peak.At)}, at about {duty.Peak.Kss:0} of 9."
        );
}
