namespace OperatorMonitor.Engine.Alarms;

/// <summary>
/// Whether supervisors are asked who is at the workstation of someone who is signed off or on a break. Stored by number.
/// </summary>
internal enum PresenceQuestion
{
    NotAsked = 0,
    Open = 1,
    Answered = 2,
}
