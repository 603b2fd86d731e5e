using OperatorMonitor.Server.Catalog;

namespace OperatorMonitor.Server.Operators;

internal static class Registration
{
    /// <summary>Adds an operator with the default model and policy, inside the caller's transaction. The caller saves the assignment.</summary>
    public static WatchedOperator Add(MonitorDb db, SiteCatalog catalog, OperatorId id, AlarmRuleState watch)
    {
        var number = db.Insert(OperatorRow.Of(0, id, watch)).Id;
        var (assignment, terms) = catalog.Resolve(new Assignment { OperatorId = number, At = watch.DutySince, Name = id.Text });
        db.Assignments.Add(assignment with { });
        return new WatchedOperator(number, id, assignment, terms, watch);
    }
}
