namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>A rostered duty. Its times are the wall clock's, so they do not move when that is set back.</summary>
/// <param name="Desk">Null if it names none.</param>
internal sealed record ExpectedDuty(long Id, string Who, DateTime Start, DateTime End, string? Desk)
{
    /// <summary>The end of the wait for someone to take a desk that must be staffed.</summary>
    public static readonly DateTime Never = DayClock.Start.AddYears(1);

    public DateTime HandoverFrom => End - Start < 2 * ShiftEnds.Handover ? End : End - ShiftEnds.Handover;
}
