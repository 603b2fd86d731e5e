namespace OperatorMonitor.Core.Data.People;

/// <summary>When an operator says that they last slept. No supervisor's screen or route may give its times.</summary>
/// <param name="At">When they said so.</param>
[Index(nameof(OperatorId), nameof(Awake))]
internal sealed record SleepReportRow(int OperatorId, DateTime Asleep, DateTime Awake, DateTime At)
{
    public long Id { get; init; }
}
