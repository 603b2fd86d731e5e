using System.Globalization;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Benchmarks;

/// <summary>
/// The default check-in mapping on real reaction times: rows of subject, session, sleep_deprived (0 or 1), trial,
/// response_ms.
/// </summary>
internal static class FatigueCheck
{
    public static void Run(string path)
    {
        var mapping = new CheckInMapping();
        var people = File.ReadLines(path)
            .Skip(1)
            .Select(line => line.Split(','))
            .GroupBy(cells => cells[0])
            .Select(rows =>
                rows.ToLookup(cells => cells[2] == "1", cells => double.Parse(cells[4], CultureInfo.InvariantCulture))
            )
            .Select(sessions => (Rested: sessions[false].ToList(), Deprived: sessions[true].ToList()))
            .Where(person => person.Rested.Count > 0)
            .ToList();
        double Kr(IEnumerable<double> test, IEnumerable<double> baseline) =>
            mapping.KrAt(new ReactionTest([.. test], 0).Speed, new ReactionTest([.. baseline], 0).Speed);

        var both = people.FindAll(person => person.Deprived.Count > 0);
        Console.WriteLine(
            $"Deprived above rested: {both.Count(person => Kr(person.Deprived, person.Rested) > Kr(person.Rested, person.Rested))} of {both.Count}"
        );
        Report("Deprived against rested", both.Select(person => Kr(person.Deprived, person.Rested)));
        Report(
            "Rested, second half against first",
            people.Select(person =>
                Kr(person.Rested.Skip(person.Rested.Count / 2), person.Rested.Take(person.Rested.Count / 2))
            )
        );
        Report(
            "Rested, first half against second",
            people.Select(person =>
                Kr(person.Rested.Take(person.Rested.Count / 2), person.Rested.Skip(person.Rested.Count / 2))
            )
        );
        Console.WriteLine(
            $"Rested tests fit for a baseline: {people.Count(person => CheckInMapping.IsRested(1, new ReactionTest(person.Rested, 0)))} of {people.Count}"
        );
        Console.WriteLine(
            $"Rested tests taken for mashed or ignored: {people.Count(person => !new ReactionTest(person.Rested, 0).WasAttempted)} of {people.Count}"
        );
    }

    private static void Report(string title, IEnumerable<double> krs)
    {
        var (model, policy) = (new PerformanceModel(BuiltInModels.RadioMonitoring), new Policy());
        var results = krs.Select(model.Evaluate).ToList();
        int Below(Limits limits) => results.Count(result => result.Pt < limits.Pt || result.Pd < limits.Pd);
        Console.WriteLine(
            $"{title}: {Below(policy.Warning)} of {results.Count} alarm, {Below(policy.Critical)} of them critical"
        );
    }
}
