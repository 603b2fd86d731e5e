namespace OperatorMonitor.Engine.Forecasting;

/// <summary>Being asleep or awake, until the next phase starts.</summary>
/// <param name="S">The reserve at its start.</param>
internal readonly record struct SleepPhase(DateTime Start, double S, bool IsAsleep)
{
    public double SAt(DateTime time)
    {
        var hours = (time - Start).TotalHours;
        return IsAsleep ? ThreeProcesses.AfterSleeping(S, hours) : ThreeProcesses.AfterWaking(S, hours);
    }
}
