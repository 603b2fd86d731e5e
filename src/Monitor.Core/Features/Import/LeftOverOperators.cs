using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Readings;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>A misread log makes up operators, and undoing it must not leave them behind.</summary>
internal static class LeftOverOperators
{
    /// <summary>Removes those who came with the import, unless anything else is known of them by now.</summary>
    public static void Remove(Batch batch, ImportRow import)
    {
        var db = batch.Db;
        var hoursOfImport = db
            .ReadingHours.Where(row => row.OperatorId > import.LastOperatorBefore)
            .GroupBy(row => row.OperatorId);
        var onlyImported = hoursOfImport
            .Where(own => own.All(row => row.Counted == Counted.Imported))
            .Select(own => own.Key);
        var untouched = db
            .Operators.Select(row => row.Id)
            .Where(id => onlyImported.Contains(id))
            .Where(id =>
                db.Assignments.Count(row => row.OperatorId == id) == 1
                && !db.DutyChanges.Any(row => row.OperatorId == id)
            )
            .Where(id =>
                !db.ImportedDutyPeriods.Any(row => row.OperatorId == id)
                && !db.RosterDuties.Any(row => row.OperatorId == id)
            )
            .Where(id =>
                !db.Aliases.Any(row => row.OperatorId == id) && !db.CheckInLinks.Any(row => row.OperatorId == id)
            )
            .Where(id =>
                !db.Interventions.Any(row => row.OperatorId == id) && !db.Profiles.Any(row => row.OperatorId == id)
            )
            .ToHashSet();

        var leftOver = batch
            .Operators.All()
            .Where(watched => untouched.Contains(watched.Number) && watched.RuleState.Duty == Duty.Off);
        foreach (var watched in leftOver.ToList())
        {
            // As after an erasure, the next sweep clears what rows are left.
            db.Operators.Where(row => row.Id == watched.Number).ExecuteDelete();
            batch.Forget(watched);
        }
    }
}
