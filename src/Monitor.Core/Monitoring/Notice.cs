using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// What there is to tell about one alarm, fixed when it happened. It is stored as JSON in the outbox, so keep the
/// names.
/// </summary>
internal sealed record Notice(
    NoticeKind Kind,
    NoticeReason Reason,
    Severity Severity,
    string Title,
    string Text,
    DateTime StartsAt
)
{
    public DateTime? EndsAt { get; init; }

    public long? Alarm { get; init; }

    public string? Operator { get; init; }

    public string? Name { get; init; }

    public string? Crew { get; init; }

    public static Notice From(DeliveryRow row) => JsonSerializer.Deserialize<Notice>(row.Content, ApiJson.Options)!;

    public DeliveryRow ToDelivery(string channel, int? operatorId, DateTime due) =>
        new(channel, operatorId, Alarm, Kind, Reason, Severity, due, JsonSerializer.Serialize(this, ApiJson.Options));

    public static Notice Firing(OperatorAlarmEvent alarmEvent, NoticeReason reason, DateTime due, SiteTime time)
    {
        var (watched, change) = alarmEvent;
        var alarm = watched.ViewOf(change.Alarm);
        var lead = reason switch
        {
            NoticeReason.Escalated => $"Unacknowledged for {Figures.Span(due - change.Alarm.WaitingSince)}. ",
            NoticeReason.Worsened => "Was a warning. ",
            NoticeReason.OffTheShelf => "No longer shelved. ",
            _ => "",
        };
        var headline = AlarmWords.Headline(alarm);
        var values = DescribeValues(watched, change, time);
        var text = $"{lead}{headline} since {time.Seconds(alarm.BeganAt)} {time.ZoneName}.\n{values}{alarm.Guidance}";
        var status = Words.Of(AlarmWords.StatusOf(alarm));
        return AboutAlarm(watched, alarm, reason, $"{status}: {NameAndCrew(watched)}", text);
    }

    /// <summary>A break or going off duty ends the condition, but is no all-clear.</summary>
    public static Notice Ended(OperatorAlarmEvent alarmEvent, Severity announced, SiteTime time)
    {
        var (watched, change) = alarmEvent;
        var alarm = watched.ViewOf(change.Alarm);
        var title = alarm.EndReason switch
        {
            EndReason.Recovered => "All clear",
            EndReason.DataResumed => "Readings resumed",
            _ => "Alarm ended",
        };
        var began = time.Seconds(alarm.BeganAt);
        var ended = time.Seconds(change.At);
        var text = $"The alarm that began at {began} ended at {ended} {time.ZoneName}: {Words.Of(alarm.EndReason)}.";
        if (watched.RuleState.PerformanceAlarm is { EndedAt: null } other && other.Id != alarm.Id)
        {
            var severity = other.Severity.ToString().ToLowerInvariant();
            text += $"\nTheir {severity} performance alarm still holds.";
        }

        var notice = AboutAlarm(watched, alarm, NoticeReason.Ended, $"{title}: {NameAndCrew(watched)}", text);
        return notice with { Severity = announced, EndsAt = alarm.EndedAt };
    }

    public static Notice DueBack(WatchedOperator watched, DateTime at, SiteTime time)
    {
        var title = $"Due back: {NameAndCrew(watched)}";
        var text =
            $"Their break ended at {time.Minutes(at)} {time.ZoneName}. Check that they are back and fit to go on.";
        var notice = new Notice(NoticeKind.Reminder, NoticeReason.DueBack, Severity.Warning, title, text, at);
        return notice.About(watched);
    }

    /// <summary>
    /// A line with Pt, Pd and K_R at the event. Empty for a no-data alarm, or without a current reading.
    /// </summary>
    private static string DescribeValues(WatchedOperator watched, AlarmEvent change, SiteTime time)
    {
        if (change.Alarm.Kind != AlarmKind.Performance || change.Kr is not { } kr)
        {
            return "";
        }

        var (pt, pd) = watched.Model.Evaluate(kr);
        return $"At {time.Seconds(change.At)}: on time {Figures.Percent(pt)} (Pt), error-free {Figures.Percent(pd)} (Pd), degradation {Figures.Kr(kr)} (K_R).\n";
    }

    private static Notice AboutAlarm(
        WatchedOperator watched,
        AlarmView alarm,
        NoticeReason reason,
        string title,
        string text
    )
    {
        var kind = alarm.Kind == AlarmKind.NoData ? NoticeKind.NoData : NoticeKind.Performance;
        var notice = new Notice(kind, reason, alarm.Severity, title, text, alarm.BeganAt) { Alarm = alarm.Id };
        return notice.About(watched);
    }

    private Notice About(WatchedOperator watched) =>
        this with
        {
            Operator = watched.Id.Text,
            Name = watched.Assignment.Name,
            Crew = watched.Assignment.Crew,
        };

    private static string NameAndCrew(WatchedOperator watched) =>
        watched.Assignment.Crew is { } crew ? $"{watched.Assignment.Name} ({crew})" : watched.Assignment.Name;
}
