using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// All that the server holds in memory about one operator. Immutable, so that a failed commit has nothing to undo.
/// </summary>
/// <param name="Number">The operator's row id.</param>
internal sealed record WatchedOperator(
    int Number,
    OperatorId Id,
    Assignment Assignment,
    ModelAndPolicy ModelAndPolicy,
    AlarmRuleState RuleState
)
{
    public PerformanceModel Model => ModelAndPolicy.Model;

    public Policy Policy => ModelAndPolicy.Policy;

    public RecentKr RecentKr { get; init; }

    /// <summary>The age on arrival of the last reading, if that one was too old to count.</summary>
    public TimeSpan? LateBy { get; init; }

    /// <summary>Where the last reading was stored that had neither a time of its own nor a known age.</summary>
    public DateTime? LastUndated { get; init; }

    /// <summary>
    /// The end of a break that a supervisor ordered. From then on they are reminded, until one confirms the return.
    /// </summary>
    public DateTime? DueBackAt { get; init; }

    /// <summary>
    /// The later of the latest reading's time and <see cref="LastUndated"/>. Null if there is neither.
    /// </summary>
    public DateTime? NewestStoredTs
    {
        get
        {
            if (RuleState.Latest is not { } latest)
            {
                return LastUndated;
            }

            return LastUndated is { } undated && undated > latest.Ts ? undated : latest.Ts;
        }
    }

    public DateTime? Deadline => AlarmRule.NextDeadline(RuleState, Policy);

    public static string PseudonymOf(int number) => Invariant($"#{number}");

    /// <summary>With a pseudonym for id and name.</summary>
    public WatchedOperator Masked() =>
        this with
        {
            Id = OperatorId.Restore(PseudonymOf(Number), Id.Key),
            Assignment = Assignment with { Name = $"Operator {PseudonymOf(Number)}" },
        };

    public OperatorView ViewAt(DateTime now)
    {
        var reading = RuleState.Latest;
        Performance? performance = reading is { } latest ? Model.Evaluate(latest.Kr) : null;
        var hasCurrentReading = RuleState.CurrentAt(now) is not null;
        var hasAlarms = RuleState.PerformanceAlarm is not null || RuleState.NoDataAlarm is not null;
        return new OperatorView
        {
            Id = Id.Text,
            Name = Assignment.Name,
            Crew = Assignment.Crew,
            Model = Model.Activity.Id,
            Policy = Assignment.Policy,
            Duty = RuleState.Duty,
            Status = RuleState.StatusAt(now),
            Kr = reading?.Kr,
            Pt = performance?.Pt,
            Pd = performance?.Pd,
            Ts = reading?.Ts,
            Source = reading?.Source,
            ExpiresAt = reading?.ExpiresAt,
            DutySince = RuleState.DutySince,
            BreakUntil = RuleState.BreakUntil,
            LateBySeconds = hasCurrentReading ? null : LateBy?.TotalSeconds,
            Alarms = hasAlarms ? [.. RuleState.OpenAlarms.Select(ViewOf)] : [],
            DueBackAt = DueBackAt,
            OwnModel = Assignment.OwnModel,
            OwnPolicy = Assignment.OwnPolicy,
            Pseudonym = PseudonymOf(Number),
            ModelAndPolicy = ModelAndPolicy,
            RecentKr = RecentKr,
        };
    }

    public AlarmView ViewOf(Alarm alarm) =>
        new(
            alarm.Id,
            Id.Text,
            Assignment.Name,
            Assignment.Crew,
            alarm.Kind,
            alarm.Severity,
            alarm.PeakSeverity,
            alarm.Causes switch
            {
                Causes.None => [],
                Causes.Pt => ["pt"],
                Causes.Pd => ["pd"],
                _ => ["pt", "pd"],
            },
            alarm.State,
            alarm.RaisedAt,
            alarm.BeganAt,
            alarm.EndedAt,
            alarm.EndReason,
            alarm.AcknowledgedBy,
            alarm.AcknowledgedAt,
            alarm.ShelvedUntil,
            alarm.ShelvedBy,
            alarm.ShelveReason,
            AlarmGuidance.For(alarm, Policy, RuleState.Latest?.Source),
            alarm.Reconstructed
        )
        {
            WaitingSince = alarm.WaitingSince,
        };
}
