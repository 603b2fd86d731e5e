using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>What there is to tell about one alarm, fixed when it happened. It is stored as JSON in the outbox, so keep the names.</summary>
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
        var values =
            alarm.Kind == AlarmKind.Performance && change.Kr is { } kr && watched.Model.Evaluate(kr) is var (pt, pd)
                ? $"At {time.Seconds(change.At)}: on time {Figures.Percent(pt)} (Pt), error-free {Figures.Percent(pd)} (Pd), degradation {Figures.Kr(kr)} (K_R).\n"
                : "";
        var text =
            $"{lead}{AlarmWords.Headline(alarm)} since {time.Seconds(alarm.BeganAt)} {time.ZoneName}.\n{values}{alarm.Guidance}";
        return About(watched, alarm, reason, $"{Words.Of(AlarmWords.StatusOf(alarm))}: {Who(watched)}", text);
    }

    /// <summary>A break or going off duty ends the condition, but is no all-clear.</summary>
    public static Notice Ended(OperatorAlarmEvent alarmEvent, Severity announced, SiteTime time)
    {
        var (watched, alarm) = (alarmEvent.Operator, alarmEvent.Operator.ViewOf(alarmEvent.Event.Alarm));
        var title = alarm.EndReason switch
        {
            EndReason.Recovered => "All clear",
            EndReason.DataResumed => "Readings resumed",
            _ => "Alarm ended",
        };
        var text =
            $"The alarm that began at {time.Seconds(alarm.BeganAt)} ended at {time.Seconds(alarmEvent.Event.At)} {time.ZoneName}: {Words.Of(alarm.EndReason)}.";
        var other = watched.RuleState.OpenAlarms.FirstOrDefault(open =>
            open.EndedAt is null && open.Id != alarm.Id && open.Kind == AlarmKind.Performance
        );
        text += other is null
            ? ""
            : $"\nTheir {other.Severity.ToString().ToLowerInvariant()} performance alarm still holds.";
        return About(watched, alarm, NoticeReason.Ended, $"{title}: {Who(watched)}", text) with
        {
            Severity = announced,
            EndsAt = alarm.EndedAt,
        };
    }

    public static Notice DueBack(WatchedOperator watched, DateTime at, SiteTime time) =>
        Of(
            watched,
            new(
                NoticeKind.Reminder,
                NoticeReason.DueBack,
                Severity.Warning,
                $"Due back: {Who(watched)}",
                $"Their break ended at {time.Minutes(at)} {time.ZoneName}. Check that they are back and fit to go on.",
                at
            )
        );

    private static Notice About(
        WatchedOperator watched,
        AlarmView alarm,
        NoticeReason reason,
        string title,
        string text
    ) =>
        Of(
            watched,
            new((NoticeKind)alarm.Kind, reason, alarm.Severity, title, text, alarm.BeganAt) { Alarm = alarm.Id }
        );

    private static Notice Of(WatchedOperator watched, Notice notice) =>
        notice with
        {
            Operator = watched.Id.Text,
            Name = watched.Assignment.Name,
            Crew = watched.Assignment.Crew,
        };

    private static string Who(WatchedOperator watched) =>
        watched.Assignment.Crew is { } crew ? $"{watched.Assignment.Name} ({crew})" : watched.Assignment.Name;
}
