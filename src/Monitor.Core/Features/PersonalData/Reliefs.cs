using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.PersonalData;

/// <summary>Finds the interventions in which an operator took over from a colleague.</summary>
internal static class Reliefs
{
    /// <summary>Oldest first.</summary>
    public static List<InterventionRow> GivenBy(MonitorDb db, int number)
    {
        var names = db.Assignments.Where(row => row.OperatorId == number).Select(row => row.Name).Distinct().ToList();
        var candidates = db
            .Interventions.AsNoTracking()
            .Where(row => row.ReliefNumber == number || (row.ReliefNumber == null && names.Contains(row.RelievedBy!)))
            .OrderBy(row => row.Id)
            .ToList();

        var everSoNamed = db.Assignments.Where(row => names.Contains(row.Name)).Select(row => row.OperatorId);
        var assignments = db
            .Assignments.AsNoTracking()
            .Where(row => everSoNamed.Contains(row.OperatorId))
            .OrderBy(row => row.Id)
            .ToLookup(row => row.OperatorId);
        return candidates.FindAll(row => (row.ReliefNumber ?? WorkOutNumber(db, row, assignments)) == number);
    }

    /// <summary>For a row of format 0.1.0, which holds only a name. Null if there is no telling whose it is.</summary>
    /// <param name="assignments">Of everyone who has ever had that name, oldest first.</param>
    private static int? WorkOutNumber(MonitorDb db, InterventionRow relief, ILookup<int, Assignment> assignments)
    {
        var namesakes = assignments
            .Where(history => history.Key != relief.OperatorId && HadTheName([.. history], relief))
            .Select(history => history.Key)
            .ToList();
        if (namesakes is [var only])
        {
            return only;
        }

        // Whoever takes over is on duty from then on, and the journal names the supervisor if they were not before.
        var calledIn = namesakes.FindAll(number => WasPutOnDutyBy(db, number, relief));
        var possible = calledIn.Count > 0 ? calledIn : namesakes.FindAll(number => WasOnDuty(db, number, relief.At));
        return possible is [var onlyPossible] ? onlyPossible : null;
    }

    /// <summary>A name that changed at the very time of the relief counts both as it was and as it became.</summary>
    private static bool HadTheName(List<Assignment> history, InterventionRow relief)
    {
        var before = history.Where(row => row.At < relief.At).TakeLast(1);
        var atThatTime = history.Where(row => row.At == relief.At);
        return before.Concat(atThatTime).Any(row => row.Name == relief.RelievedBy);
    }

    private static bool WasPutOnDutyBy(MonitorDb db, int number, InterventionRow relief) =>
        db.DutyChanges.Any(row =>
            row.OperatorId == number && row.At == relief.At && row.Duty == Duty.On && row.By == relief.By
        );

    private static bool WasOnDuty(MonitorDb db, int number, DateTime at)
    {
        var latestFirst = db
            .DutyChanges.Where(row => row.OperatorId == number && row.At <= at)
            .OrderByDescending(row => row.At)
            .ThenByDescending(row => row.Id);
        return latestFirst.Select(row => (Duty?)row.Duty).FirstOrDefault() == Duty.On;
    }
}
