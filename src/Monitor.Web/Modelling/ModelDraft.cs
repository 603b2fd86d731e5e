using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Web.Modelling;

public enum GroupKind
{
    Choice,
    Optional,
    Repeat,
}

/// <summary>An operation as its row holds it. Any number may be empty while it is being typed.</summary>
public sealed class OperationDraft
{
    internal string Id { get; set; } = "";

    internal string Name { get; set; } = "";

    /// <summary>Least, fresh, allowed, degraded.</summary>
    internal double?[] Seconds { get; set; } = new double?[4];

    internal int? Options { get; set; } = 2;

    internal static double?[] SecondsOf(Times times) =>
        [
            .. new[] { times.Min, times.Mean, times.Allowed, times.Max }.Select(value =>
                double.IsNaN(value) ? (double?)null : value
            ),
        ];

    internal static Times TimesOf(double?[] seconds) =>
        new(seconds[0] ?? double.NaN, seconds[1] ?? double.NaN, seconds[2] ?? double.NaN, seconds[3] ?? double.NaN);
}

/// <summary>An operation, which it holds itself so that a changed id follows, or else a group of branches.</summary>
public sealed class StepDraft
{
    internal OperationDraft? Operation { get; init; }

    internal GroupKind Kind { get; init; }

    internal List<BranchDraft> Branches { get; init; } = [];

    internal bool Selected { get; set; }
}

public sealed class BranchDraft
{
    internal double? P { get; set; }

    internal List<StepDraft> Steps { get; init; } = [];
}

/// <summary>An activity model while it is being edited, valid or not.</summary>
public sealed class ModelDraft
{
    internal static readonly string[] TimeKeys = ["tMin", "tMean", "tAllowed", "tMax"];

    internal ModelDraft(ActivityModel model)
    {
        (Id, Name, Totals) = (
            model.Id,
            model.Name,
            model.Totals is { } totals ? OperationDraft.SecondsOf(totals) : null
        );
        Operations = [.. model.Operations.Select(ToDraft)];
        var byId = Operations.ToDictionary(operation => operation.Id);
        Flow = new FlowDraft(Steps(model.Flow));

        List<StepDraft> Steps(IEnumerable<FlowStep> steps) =>
            [
                .. steps.Select(step =>
                    step is OperationStep operation
                        ? new StepDraft { Operation = byId[operation.OperationId] }
                        : new StepDraft
                        {
                            Kind = step switch
                            {
                                ChoiceStep => GroupKind.Choice,
                                OptionalStep => GroupKind.Optional,
                                _ => GroupKind.Repeat,
                            },
                            Branches =
                            [
                                .. ModelInsight
                                    .Branches(step)
                                    .Select(branch => new BranchDraft { P = branch.P, Steps = Steps(branch.Steps) }),
                            ],
                        }
                ),
            ];
    }

    internal string Id { get; set; }

    internal string Name { get; set; }

    internal List<OperationDraft> Operations { get; }

    internal FlowDraft Flow { get; }

    internal double?[]? Totals { get; set; }

    /// <summary>A new operation also goes to the end of the flow, where it most often belongs.</summary>
    internal void Add(OperationDraft? operation = null)
    {
        operation ??= new OperationDraft
        {
            Id = Enumerable
                .Range(Operations.Count + 1, int.MaxValue / 2)
                .Select(number => Invariant($"{number}"))
                .First(id => Operations.TrueForAll(other => other.Id != id)),
        };
        Operations.Add(operation);
        Flow.Steps.Add(new StepDraft { Operation = operation });
    }

    internal void Remove(OperationDraft operation)
    {
        Operations.Remove(operation);
        Flow.RemoveAll(step => step.Operation == operation);
    }

    /// <summary>Takes a table's operations in place of the present ones. Those whose id stays keep their place in the flow.</summary>
    internal void Replace(IEnumerable<Operation> table)
    {
        var unmatched = Operations
            .GroupBy(operation => operation.Id)
            .ToDictionary(group => group.Key, group => group.First());
        Operations.Clear();
        foreach (var row in table.Select(ToDraft))
        {
            if (unmatched.Remove(row.Id, out var kept))
            {
                (kept.Name, kept.Seconds, kept.Options) = (row.Name, row.Seconds, row.Options);
                Operations.Add(kept);
            }
            else
            {
                Add(row);
            }
        }

        var present = Operations.ToHashSet();
        Flow.RemoveAll(step => step.Operation is { } operation && !present.Contains(operation));
    }

    internal ActivityModel ToModel()
    {
        return new ActivityModel(
            Id.Trim(),
            OrElse(Name, Id),
            [
                .. Operations.Select(row => new Operation(
                    row.Id.Trim(),
                    OrElse(row.Name, row.Id),
                    OperationDraft.TimesOf(row.Seconds),
                    row.Options ?? 0
                )),
            ],
            Steps(Flow.Steps),
            Totals is null ? null : OperationDraft.TimesOf(Totals)
        );

        static string OrElse(string text, string fallback) =>
            (string.IsNullOrWhiteSpace(text) ? fallback : text).Trim();

        static List<FlowStep> Steps(List<StepDraft> steps) =>
            steps.ConvertAll<FlowStep>(step =>
                step.Operation is { } operation ? new OperationStep(operation.Id.Trim())
                : step.Kind == GroupKind.Choice ? new ChoiceStep(step.Branches.ConvertAll(ToBranch))
                : step.Kind == GroupKind.Optional ? new OptionalStep(ToBranch(step.Branches[0]))
                : new RepeatStep(ToBranch(step.Branches[0]))
            );

        static Branch ToBranch(BranchDraft branch) => new(branch.P ?? double.NaN, Steps(branch.Steps));
    }

    /// <summary>The model's faults, in the editor's words for the four times.</summary>
    internal static List<Problem> Problems(ActivityModel model) =>
        [
            .. model
                .Validate()
                .Select(problem =>
                    problem with
                    {
                        Message = problem.Message.Contains("not NaN", StringComparison.Ordinal)
                            ? "Give a number."
                            : new System.Text.StringBuilder(problem.Message)
                                .Replace("tMin", "Least")
                                .Replace("tMean", "Fresh")
                                .Replace("tAllowed", "Allowed")
                                .Replace("tMax", "Degraded")
                                .ToString(),
                    }
                ),
        ];

    private static OperationDraft ToDraft(Operation operation) =>
        new()
        {
            Id = operation.Id,
            Name = operation.Name,
            Seconds = OperationDraft.SecondsOf(operation.Times),
            Options = operation.Options == 0 ? null : operation.Options,
        };
}
