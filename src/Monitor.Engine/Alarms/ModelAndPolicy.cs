using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Engine.Alarms;

/// <summary>The model and the policy that an operator is judged by.</summary>
internal sealed record ModelAndPolicy(PerformanceModel Model, Policy Policy)
{
    /// <summary>The K_R above which the first of the two limits is missed, or null if neither ever is.</summary>
    public double? KrAt(Limits limits) => new[] { Model.KrAtPt(limits.Pt), Model.KrAtPd(limits.Pd) }.Min();
}
