using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.History;

/// <summary>A reading with the time in which it counts, unless its source's next one comes first.</summary>
/// <param name="Source">An imported reading counts as the agent's.</param>
internal readonly record struct HeldReading(DateTime From, DateTime Until, double Kr, ReadingSource Source)
{
    public bool IsLate { get; init; }

    public bool IsTrial { get; init; }
}
