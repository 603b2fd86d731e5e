using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring.Notices;

/// <summary>
/// What there is to tell about one alarm. It is stored as JSON in the outbox, so keep the names.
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

    /// <summary>The start of the text, which says why it is told now. Empty if that needs no saying.</summary>
    public string Lead { get; init; } = "";

    public bool IsShelved { get; init; }

    /// <summary>Whether it ends an alarm whose condition came back before the channel was told.</summary>
    public bool IsSuperseded { get; init; }

    /// <summary>
    /// How long the alarm had waited for an acknowledgement when this fell due. Only an announcement can have it.
    /// </summary>
    public double? WaitedSeconds { get; init; }

    /// <summary>Whether it is about a desk at which nobody is seated.</summary>
    public bool IsOfStandIn { get; init; }

    /// <summary>
    /// How often the alarm has called anew since this channel first heard of it, by getting worse or by losing its
    /// acknowledgement. Only a channel that tracks each alarm counts that.
    /// </summary>
    public int Call { get; init; }

    public static Notice From(DeliveryRow row) => JsonSerializer.Deserialize<Notice>(row.Content, ApiJson.Options)!;

    public static NoticeKind KindOf(AlarmKind kind) =>
        kind == AlarmKind.NoData ? NoticeKind.NoData : NoticeKind.Performance;

    public string ToJson() => JsonSerializer.Serialize(this, ApiJson.Options);

    public DeliveryRow ToDelivery(string channel, int? operatorId, DateTime due) =>
        new(channel, operatorId, Alarm, Kind, Reason, Severity, due, ToJson());

    public static Notice Firing(OperatorAlarmEvent alarmEvent, NoticeReason reason, DateTime due, SiteTime time)
    {
        var (watched, change) = alarmEvent;
        var alarm = watched.ViewOf(change.Alarm);
        var waited = due - change.Alarm.WaitingSince;
        var lead = LeadFor(change.Alarm, reason, waited, time);
        var headline = AlarmWords.Headline(alarm);
        var values = DescribeValues(watched, change, time);
        var place = watched.IsSeated ? $", at {watched.Assignment.DeskName}" : "";
        var text =
            $"{lead}{headline} since {time.Seconds(alarm.BeganAt)} {time.ZoneName}{place}.\n{values}{alarm.Guidance}";
        var status = Words.Of(AlarmWords.StatusOf(alarm));
        return AboutAlarm(watched, alarm, reason, $"{status}: {NameAndCrew(watched)}", text) with
        {
            Lead = lead,
            IsShelved = alarm.State == AlarmState.Shelved,
            WaitedSeconds = waited.TotalSeconds,
        };
    }

    /// <summary>Words the end of an alarm. A break or going off duty ends the condition, but is no all-clear.</summary>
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
        var text =
            $"The alarm that began at {began} ended at {ended} {time.ZoneName}: {AlarmWords.Ending(alarm)}.{CautionOn(alarm)}";
        var notice = AboutAlarm(watched, alarm, NoticeReason.Ended, $"{title}: {NameAndCrew(watched)}", text);
        return notice.WithWhatStillHolds(watched) with { Severity = announced, EndsAt = alarm.EndedAt };
    }

    /// <summary>Words the news that an alarm which still holds has been acknowledged or shelved.</summary>
    public static Notice Acknowledged(OperatorAlarmEvent alarmEvent, Severity announced, SiteTime time)
    {
        var (watched, change) = alarmEvent;
        var alarm = watched.ViewOf(change.Alarm);
        var (what, by) =
            alarm.State == AlarmState.Shelved ? ("Silenced", alarm.ShelvedBy) : ("Acknowledged", alarm.AcknowledgedBy);
        var text = $"{what} by {by} at {time.Minutes(change.At)} {time.ZoneName}. {AlarmWords.Headline(alarm)}.";
        var notice = AboutAlarm(watched, alarm, NoticeReason.Acknowledged, $"{what}: {NameAndCrew(watched)}", text);
        return notice with { Severity = announced };
    }

    public static Notice DueBack(WatchedOperator watched, DateTime at, SiteTime time)
    {
        var title = $"Due back: {NameAndCrew(watched)}";
        var text =
            $"Their break ended at {time.Minutes(at)} {time.ZoneName}. Check that they are back and fit to go on.";
        var notice = new Notice(NoticeKind.Reminder, NoticeReason.DueBack, Severity.Warning, title, text, at);
        return notice.About(watched);
    }

    /// <summary>The end of an alarm, in words that nobody takes for an all-clear.</summary>
    public Notice Superseded(DateTime cameBackAt, SiteTime time)
    {
        if (IsSuperseded)
        {
            return this;
        }

        var began = time.Seconds(StartsAt);
        var ended = time.Seconds(EndsAt ?? cameBackAt);
        var again = Kind == NoticeKind.NoData ? "fell silent again" : "were at risk again";
        return this with
        {
            IsSuperseded = true,
            Title = $"Earlier alarm ended: {NameAndCrew(Name, Crew)}",
            Text =
                $"The alarm that began at {began} ended at {ended} {time.ZoneName}, but they {again} at {time.Seconds(cameBackAt)}. This is no all-clear: the console shows how they are now.",
        };
    }

    /// <summary>The end of a no-data alarm has a second line for as long as a performance alarm holds.</summary>
    public Notice WithWhatStillHolds(WatchedOperator watched)
    {
        var text = Text.Split('\n')[0];
        if (Kind == NoticeKind.NoData && watched.RuleState.PerformanceAlarm is { EndedAt: null } other)
        {
            var severity = other.Severity.ToString().ToLowerInvariant();
            text += $"\nTheir {severity} performance alarm still holds.";
        }

        return this with
        {
            Text = text,
        };
    }

    /// <summary>An earlier announcement, to be listed again. What its lead said may no longer be so.</summary>
    public Notice WithoutLead() => this with { Lead = "", Text = Text[Lead.Length..] };

    /// <summary>With a pseudonym for id and name, also if it was written before pseudonyms were turned on.</summary>
    public Notice Masked(int number)
    {
        var pseudonym = WatchedOperator.PseudonymOf(number);
        var name = $"Operator {pseudonym}";
        var subject = Title.Split(':')[0];
        return this with { Operator = pseudonym, Name = name, Title = $"{subject}: {NameAndCrew(name, Crew)}" };
    }

    /// <summary>For a performance alarm whose end may be taken for a recovery. Empty for any other.</summary>
    private static string CautionOn(AlarmView ended) =>
        ended switch
        {
            { IsEndedByAgent: true } => " No supervisor has confirmed that, and this is no all-clear.",
            { EndReason: EndReason.RulesChanged, Kind: AlarmKind.Performance } =>
                " They have not recovered, and this is no all-clear.",
            _ => "",
        };

    private static string LeadFor(Alarm alarm, NoticeReason reason, TimeSpan waited, SiteTime time)
    {
        if (alarm.ShelvedUntil is { } until)
        {
            return $"Silenced until {time.Minutes(until)}. ";
        }

        if (alarm.State == AlarmState.Acknowledged)
        {
            return "Already acknowledged. ";
        }

        return reason switch
        {
            NoticeReason.Escalated => $"Unacknowledged for {Figures.Span(waited)}. ",
            NoticeReason.Repeated => $"Still unacknowledged after {Figures.Span(waited)}. ",
            NoticeReason.Reminded => "Reminder: it was acknowledged, but is still critical. Acknowledge it again. ",
            NoticeReason.Worsened => "Was a warning. ",
            NoticeReason.OffTheShelf => "No longer silenced. ",
            _ => "",
        };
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
        var kind = KindOf(alarm.Kind);
        var notice = new Notice(kind, reason, alarm.Severity, title, text, alarm.BeganAt) { Alarm = alarm.Id };
        return notice.About(watched);
    }

    private Notice About(WatchedOperator watched) =>
        this with
        {
            Operator = watched.Id.Text,
            Name = watched.Assignment.Name,
            Crew = watched.Assignment.Crew,
            IsOfStandIn = watched.Assignment.IsStandIn,
        };

    private static string NameAndCrew(WatchedOperator watched) =>
        NameAndCrew(watched.Assignment.Name, watched.Assignment.Crew);

    private static string NameAndCrew(string? name, string? crew) => crew is null ? $"{name}" : $"{name} ({crew})";
}
