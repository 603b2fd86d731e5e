namespace OperatorMonitor.Engine.Alarms;

/// <summary>What can happen to an operator, as far as the alarm rule is concerned.</summary>
internal abstract record AlarmRuleInput
{
    /// <summary>Only time has passed.</summary>
    public sealed record Tick : AlarmRuleInput;

    public sealed record Measured(Reading Reading) : AlarmRuleInput;

    /// <param name="Until">
    /// Set by a supervisor: the return time of a break, or until when signing off holds.
    /// </param>
    public sealed record SetDuty(Duty Duty, DateTime? Until = null) : AlarmRuleInput;

    /// <summary>An agent's word on duty, which may have waited on its way.</summary>
    public sealed record AgentDuty(Duty Duty, DateTime SentAt) : AlarmRuleInput;

    /// <summary>A supervisor has found nobody at the workstation of someone who was signed off.</summary>
    public sealed record NobodyThere : AlarmRuleInput;

    /// <summary>A rostered duty has begun.</summary>
    /// <param name="Duty">Null if the one under way has been taken off the roster.</param>
    public sealed record Rostered(RosteredDuty? Duty) : AlarmRuleInput;

    /// <summary>The duty under way has been given other times. What has happened since it began stands.</summary>
    public sealed record RosterCorrected(RosteredDuty Duty) : AlarmRuleInput;

    /// <summary>A supervisor says that they are not at work for the duty under way, whatever their readings say.</summary>
    public sealed record MarkedAbsent : AlarmRuleInput;

    /// <summary>They no longer have a desk.</summary>
    public sealed record LeftDesk : AlarmRuleInput;

    /// <summary>For the stand-in of an empty desk: someone has been seated there.</summary>
    public sealed record DeskTaken : AlarmRuleInput;

    public sealed record Reassigned(ModelAndPolicy ModelAndPolicy) : AlarmRuleInput;

    /// <param name="Seen">
    /// The severity that the supervisor saw. If the alarm has become worse since, it stays unacknowledged.
    /// </param>
    public sealed record Acknowledge(long AlarmId, string By, string? Comment = null, Severity? Seen = null)
        : AlarmRuleInput;

    public sealed record Shelve(long AlarmId, string By, TimeSpan For, string Reason) : AlarmRuleInput;

    public sealed record Unshelve(long AlarmId, string By) : AlarmRuleInput;
}
