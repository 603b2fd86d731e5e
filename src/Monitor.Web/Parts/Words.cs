namespace OperatorMonitor.Web.Parts;

/// <summary>The plain words for states and events, so that every screen and message uses the same ones.</summary>
internal static class Words
{
    public const string SilenceAdvice = "Check the network or gateway first. Nobody is watching these operators.";

    public static string Of(OperatorStatus status) => status switch
    {
        OperatorStatus.NoData => "No data",
        OperatorStatus.OffDuty => "Off duty",
        _ => status.ToString(),
    };

    public static string Status(OperatorView view) => view.Duty == Duty.Break ? "On break" : Of(view.Status);

    public static string Css(OperatorStatus status) => status switch
    {
        OperatorStatus.Critical => "critical",
        OperatorStatus.Warning => "warning",
        OperatorStatus.NoData => "no-data",
        OperatorStatus.OffDuty => "off-duty",
        _ => "normal",
    };

    public static OperatorStatus StatusOf(AlarmKind kind, Severity severity) =>
        kind == AlarmKind.NoData ? OperatorStatus.NoData : severity == Severity.Critical ? OperatorStatus.Critical : OperatorStatus.Warning;

    /// <summary>An alarm that is over goes by the worst that it was.</summary>
    public static OperatorStatus StatusOf(AlarmView alarm) => StatusOf(alarm.Kind, alarm.EndedAt is null ? alarm.Severity : alarm.PeakSeverity);

    public static string Headline(AlarmView alarm) => alarm.Causes switch
    {
        _ when alarm.Kind == AlarmKind.NoData => "No current reading",
        ["pt"] => "At risk of deciding too late (Pt)",
        ["pd"] => "At risk of making errors (Pd)",
        _ => "At risk of errors and late decisions (Pd, Pt)",
    };

    public static string State(AlarmView alarm, SiteTime time, DateTime now) => alarm switch
    {
        { Reconstructed: true } => "Reconstructed from an imported log",
        { ShelvedUntil: { } until } => $"Shelved by {alarm.ShelvedBy} until {time.Minutes(until)}: {alarm.ShelveReason}",
        { AwaitsAcknowledgement: true } => "Unacknowledged",
        { AcknowledgedAt: { } at } => $"Acknowledged by {alarm.AcknowledgedBy} at {time.Moment(at, now)}",
        _ => "Closed on the shelf",
    };

    public static string Headline(NoDataGroup silence) => $"{silence.Alarms.Count} workstations {(silence.Holds ? "fell" : "were")} silent together";

    public static string Capital(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    public static string Crossing(double? kr) => kr is { } value ? Invariant($"above K_R {Math.Floor(value * 1000) / 1000:0.000}") : "never";

    public static string Listing(IReadOnlyList<string> names, int most = 8) => string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most} more" : "");

    public static string Of(InterventionKind kind) => kind switch
    {
        InterventionKind.Checked => "Checked in person",
        InterventionKind.Break => "Sent on a break",
        InterventionKind.Relieved => "Relieved",
        InterventionKind.FalseAlarm => "False alarm",
        _ => "Note",
    };

    public static string Of(InterventionView done, SiteTime time) =>
        Of(done.Kind) + (done.ReturnAt is { } back ? $" until {time.Minutes(back)}" : done.RelievedBy is { } relief ? $" by {relief}" : "");

    public static string Of(Shift shift) => shift.Name is null ? "Between shifts" : shift.Name.EndsWith("shift", StringComparison.OrdinalIgnoreCase) ? shift.Name : $"{shift.Name} shift";

    public static string Of(ReadingSource? source) => source == ReadingSource.CheckIn ? "check-in" : "reading";

    public static string Of(ChannelType type) => type switch { ChannelType.Teams => "Microsoft Teams", ChannelType.Ntfy => "ntfy", ChannelType.Email => "E-mail", _ => type.ToString() };

    public static string Of(NoticeKind kind) => kind switch { NoticeKind.NoData => "No data", NoticeKind.System => "System alarms", NoticeKind.Reminder => "Break reminders", _ => "Performance" };

    public static string Of(EndReason? reason) => reason switch
    {
        EndReason.Recovered => "back within limits",
        EndReason.DataResumed => "readings resumed",
        EndReason.Break => "went on a break",
        EndReason.LogEnded => "the log ends",
        _ => "went off duty",
    };

    public static string Of(AlarmEventView change) => change.Change switch
    {
        AlarmChange.Raised or AlarmChange.RaisedAgain => $"Raised{(change.Change == AlarmChange.Raised ? "" : " again")}: {Of(StatusOf(change.Kind, change.Severity)).ToLowerInvariant()}",
        AlarmChange.SeverityRose => "Rose to critical",
        AlarmChange.SeverityFell => "Fell to warning",
        AlarmChange.CausesGrew => "Both Pt and Pd below their limits",
        AlarmChange.Ended => $"Ended: {Of(change.EndReason)}",
        AlarmChange.ShelfExpired => "Shelf time ran out",
        _ => $"{change.Change} by {change.Actor}",
    };

    public static string Of(ImportResult result, bool dryRun) =>
        Invariant($"{Figures.Count(result.Readings, "reading")} of {Figures.Count(result.Operators, "operator")}")
        + (dryRun ? " found, and nothing stored." : Invariant($": {result.Added:N0} added, {result.AlreadyStored:N0} stored already. {Figures.Count(result.Alarms, "alarm")} reconstructed."))
        + (result.Gaps > 0 ? $" {Figures.Count(result.Gaps, "gap")}." : "")
        + (result.Rejected > 0 ? Invariant($" {result.Rejected:N0} rejected{(result.Rejected > result.BadRows.Count ? $", of which the first {result.BadRows.Count:N0} are listed" : "")}.") : "");

    public static string Reading(OperatorView view, DateTime now) =>
        view.LateKr is { } lateKr ? $"Delivered late: K_R was {Figures.Kr(lateKr)}"
        : view.LateBySeconds is { } late ? $"Readings arrive {Figures.Span(TimeSpan.FromSeconds(late))} old: check this workstation's clock"
        : view.Ts is not { } ts ? "No reading yet"
        : view.IsWatched ? $"{Capital(Of(view.Source))} {Figures.Span(now - ts)} old"
        : $"Last {Of(view.Source)} {Figures.Span(now - ts)} ago";

    public static string DutyLine(OperatorView view, DateTime now, SiteTime time) => view switch
    {
        { BreakUntil: { } until } => $"Break until {time.Minutes(until)}",
        { Duty: Duty.Off } => $"Off duty for {Figures.Span(now - view.DutySince)}",
        _ => $"On duty {Figures.Span(now - view.DutySince)}",
    };

    public static string Of(PrivacySettings privacy)
    {
        static string Period(int? days) => days is null ? "for ever" : $"for {Figures.Count(days.Value, "day")}";
        return $"Readings are kept {Period(privacy.ReadingDays)}, and alarms {Period(privacy.AlarmDays)}.";
    }
}
