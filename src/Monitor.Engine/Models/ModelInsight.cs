using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Models;

/// <param name="PdGain">By how much the whole activity's Pd would rise if this one operation were free of error.</param>
/// <param name="TimeShare">Its share of the time that degradation adds to the operations. That is the same at every K_R.</param>
public sealed record OperationRisk(string Id, string Name, double PdGain, double TimeShare);

/// <summary>A part of the flow, reduced to one vertex.</summary>
internal sealed record ReductionStep(string Kind, string Operations, Times Times, double Pd);

/// <summary>What a model says about its own parts.</summary>
internal static class ModelInsight
{
    /// <summary>The greatest gain first.</summary>
    public static List<OperationRisk> Risks(ActivityModel model, double kr)
    {
        var whole = Reduction.Of(model);
        var each = model.Operations.Select(operation => Reduction.PdOf(operation, kr)).ToArray();
        var pd = whole.Pd(kr, each);

        Dictionary<string, double> visits = [];
        CountVisits(model.Flow, 1, visits);
        double Added(Operation operation) =>
            visits.GetValueOrDefault(operation.Id) * (operation.Times.Max - operation.Times.Mean);
        var added = model.Operations.Sum(Added);
        var risks = model.Operations.Select(
            (operation, index) =>
            {
                var own = Interlocked.Exchange(ref each[index], 1);
                var gain = own == 1 ? 0 : whole.Pd(kr, each) - pd;
                each[index] = own;
                return new OperationRisk(operation.Id, operation.Name, gain, added > 0 ? Added(operation) / added : 0);
            }
        );
        return [.. risks.OrderByDescending(risk => risk.PdGain).ThenByDescending(risk => risk.TimeShare)];
    }

    /// <summary>From the innermost parts to the whole flow.</summary>
    public static List<ReductionStep> Steps(ActivityModel model, double kr)
    {
        List<ReductionStep> steps = [];
        Reduction.Of(model, (flow, reduced) =>
        {
            var kind = flow switch
            {
                _ when ReferenceEquals(flow, model.Flow) => "Whole flow",
                [ChoiceStep] => "Choice",
                [OptionalStep] => "Optional",
                [RepeatStep] => "Repeat",
                [_, _, ..] => "Sequence",
                _ => null,
            };
            if (kind is not null && OperationIds(flow).ToList() is [var first, ..] ids)
            {
                steps.Add(
                    new ReductionStep(
                        kind,
                        ids.Count > 4 ? $"{first} … {ids[^1]}" : string.Join(", ", ids),
                        reduced.Times,
                        reduced.Pd(kr)
                    )
                );
            }
        });
        return steps;
    }

    /// <summary>What differs between two versions, a line each.</summary>
    public static List<string> Changes(ActivityModel before, ActivityModel after)
    {
        var (old, kept) = (
            before.Operations.ToDictionary(operation => operation.Id),
            after.Operations.Select(operation => operation.Id).ToHashSet()
        );
        IEnumerable<string?> lines =
        [
            Change("Name", before.Name, after.Name),
            .. after.Operations.Select(operation =>
                !old.TryGetValue(operation.Id, out var was) ? $"Added {operation.Id}: {operation.Name}"
                : was == operation ? null
                : $"{operation.Id}: {string.Join(", ", new[] { Change("name", was.Name, operation.Name), Change("options", was.Options, operation.Options) }.Concat(TimeChanges(was.Times, operation.Times)).OfType<string>())}"
            ),
            .. before
                .Operations.Where(operation => !kept.Contains(operation.Id))
                .Select(operation => $"Removed {operation.Id}: {operation.Name}"),
            Change("Flow", Excerpt.Of(Describe(before.Flow), 400), Excerpt.Of(Describe(after.Flow), 400))
                ?? (Describe(before.Flow) == Describe(after.Flow) ? null : "The flow has changed."),
            before.Totals == after.Totals ? null
            : before.Totals is { } from && after.Totals is { } to
                ? $"Measured totals: {string.Join(", ", TimeChanges(from, to).OfType<string>())}"
            : $"Measured totals {(after.Totals is null ? "removed" : "added")}",
        ];
        return [.. lines.OfType<string>()];
    }

    public static IEnumerable<Branch> Branches(FlowStep step) =>
        step switch
        {
            ChoiceStep choice => choice.Branches,
            OptionalStep optional => [optional.Branch],
            RepeatStep repeat => [repeat.Branch],
            _ => [],
        };

    private static IEnumerable<string> OperationIds(IEnumerable<FlowStep> flow) =>
        flow.SelectMany(step =>
            step is OperationStep operation
                ? [operation.OperationId]
                : Branches(step).SelectMany(branch => OperationIds(branch.Steps))
        );

    private static void CountVisits(IEnumerable<FlowStep> flow, double times, Dictionary<string, double> visits)
    {
        foreach (var step in flow)
        {
            if (step is OperationStep { OperationId: var id })
            {
                visits[id] = visits.GetValueOrDefault(id) + times;
            }

            foreach (var branch in Branches(step))
            {
                CountVisits(branch.Steps, step is RepeatStep ? times / (1 - branch.P) : times * branch.P, visits);
            }
        }
    }

    private static string Describe(IEnumerable<FlowStep> flow) =>
        string.Join(
            ' ',
            flow.Select(step =>
                step is OperationStep operation
                    ? operation.OperationId
                    : $"{step.GetType().Name[..^"Step".Length].ToLowerInvariant()}({string.Join(" | ", Branches(step).Select(branch => Invariant($"{branch.P}: {Describe(branch.Steps)}")))})"
            )
        );

    private static string?[] TimeChanges(Times before, Times after) =>
        [
            Change("least", before.Min, after.Min),
            Change("fresh", before.Mean, after.Mean),
            Change("allowed", before.Allowed, after.Allowed),
            Change("degraded", before.Max, after.Max),
        ];

    private static string? Change<T>(string what, T before, T after) =>
        Equals(before, after) ? null : Invariant($"{what} {before} → {after}");
}
