using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Models;

internal sealed class ModelValidator
{
    private const int MaxSteps = 4 * ActivityModel.MaxOperations;
    private const int MaxNameLength = 200;
    private const double MaxSeconds = 1e9;
    private readonly List<Problem> problems = [];
    private readonly HashSet<string> operationIds = [];
    private int steps;

    public static IReadOnlyList<Problem> Check(ActivityModel model)
    {
        if (model.Operations.Count > ActivityModel.MaxOperations)
        {
            return
            [
                new Problem(
                    "operations",
                    $"{model.Operations.Count} operations are more than the limit of {ActivityModel.MaxOperations}. Merge some, or split the model."
                ),
            ];
        }

        var validator = new ModelValidator();
        validator.CheckModel(model);
        return validator.problems;
    }

    private void CheckModel(ActivityModel model)
    {
        for (var index = 0; index < model.Operations.Count; index++)
        {
            CheckOperation($"operations[{index}]", model.Operations[index]);
        }

        if (model.Operations.Count == 0)
        {
            Add("operations", $"List at least one operation.");
        }

        if (model.Flow.Count == 0)
        {
            Add("flow", $"List at least one step.");
        }

        CheckSteps("flow", model.Flow, nesting: 0);
        if (model.Totals is { } totals)
        {
            CheckTimes("totals", totals);
        }

        // Only a sound graph can be reduced.
        if (problems.Count == 0)
        {
            var whole = model.Totals ?? Reduction.Of(model).Times;
            if (!double.IsFinite(whole.Max + whole.Allowed))
            {
                Add("flow", $"The repeats make the activity endless. Lower their p.");
            }
            else if (!(whole.Min < whole.Mean))
            {
                Add(
                    model.Totals is null ? "flow" : "totals.tMean",
                    $"The whole activity needs tMean above tMin, and both are {whole.Min}. Their difference gives the spread of its time."
                );
            }
        }

        problems.InsertRange(
            0,
            Names
                .CheckId("id", model.Id)
                .Concat(model.Name == model.Id ? [] : Names.CheckLabel("name", model.Name, MaxNameLength))
        );
    }

    private void CheckOperation(string path, Operation operation)
    {
        problems.AddRange(Names.CheckLabel($"{path}.id", operation.Id));
        if (operation.Name != operation.Id)
        {
            problems.AddRange(Names.CheckLabel($"{path}.name", operation.Name, MaxNameLength));
        }

        if (!operationIds.Add(operation.Id))
        {
            Add($"{path}.id", $"Another operation has the id '{Excerpt.Of(operation.Id)}'. Give each its own.");
        }

        if (operation.Options < 2)
        {
            Add($"{path}.options", $"A decision has at least 2 options, not {operation.Options}.");
        }

        CheckTimes(path, operation.Times);
    }

    private void CheckTimes(string path, Times times)
    {
        foreach (
            var (key, value) in ((string, double)[])
                [("tMin", times.Min), ("tMean", times.Mean), ("tAllowed", times.Allowed), ("tMax", times.Max)]
        )
        {
            if (value is not (>= 0 and <= MaxSeconds))
            {
                Add($"{path}.{key}", $"Give a time from 0 to {MaxSeconds:N0} seconds, not {value}.");
            }
        }

        if (times.Mean < times.Min)
        {
            Add($"{path}.tMean", $"tMean ({times.Mean}) must be at least tMin ({times.Min}).");
        }

        if (times.Max < times.Mean)
        {
            Add($"{path}.tMax", $"tMax ({times.Max}) must be at least tMean ({times.Mean}).");
        }

        if (times.Allowed < times.Mean)
        {
            Add($"{path}.tAllowed", $"tAllowed ({times.Allowed}) must be at least tMean ({times.Mean}).");
        }
    }

    private void CheckSteps(string path, IReadOnlyList<FlowStep> flow, int nesting)
    {
        if (nesting > ActivityModel.MaxNesting)
        {
            Add(path, $"Steps nest deeper than the limit of {ActivityModel.MaxNesting}. Flatten the flow.");
            return;
        }

        for (var index = 0; index < flow.Count && steps <= MaxSteps; index++)
        {
            if (++steps > MaxSteps)
            {
                Add("flow", $"The flow has more than the limit of {MaxSteps} steps. Merge some, or split the model.");
            }
            else
            {
                CheckStep($"{path}[{index}]", flow[index], nesting);
            }
        }
    }

    private void CheckStep(string path, FlowStep step, int nesting)
    {
        switch (step)
        {
            case OperationStep { OperationId: var id } when !operationIds.Contains(id):
                Add(path, $"No operation has the id '{Excerpt.Of(id)}'. Add it to operations, or correct the id.");
                break;
            case ChoiceStep { Branches: var branches }:
                var total = branches.Sum(branch => branch.P);
                if (Math.Abs(total - 1) > 1e-6)
                {
                    Add($"{path}.choice", $"The branches' p add up to {total:0.######}. Make them add up to 1.");
                }

                for (var index = 0; index < branches.Count; index++)
                {
                    CheckBranch($"{path}.choice[{index}]", branches[index], nesting);
                }

                break;
            case OptionalStep optional:
                CheckBranch($"{path}.optional", optional.Branch, nesting);
                break;
            case RepeatStep repeat:
                if (repeat.Branch.P == 1)
                {
                    Add($"{path}.repeat.p", $"A repeat with p = 1 never ends. Give a p below 1.");
                }

                CheckBranch($"{path}.repeat", repeat.Branch, nesting);
                break;
        }
    }

    private void CheckBranch(string path, Branch branch, int nesting)
    {
        if (branch.P is not (>= 0 and <= 1))
        {
            Add($"{path}.p", $"Give a probability from 0 to 1, not {branch.P}.");
        }

        CheckSteps($"{path}.steps", branch.Steps, nesting + 1);
    }

    private void Add(string path, FormattableString message) => problems.Add(new Problem(path, Invariant(message)));
}
