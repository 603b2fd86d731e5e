using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Web.Modelling;

/// <summary>The edits that the flow editor makes. None of them loses a step unless it is asked to.</summary>
public sealed class FlowDraft
{
    internal FlowDraft(List<StepDraft> steps) => Steps = steps;

    internal List<StepDraft> Steps { get; }

    internal IEnumerable<StepDraft> All => Lists(Steps).SelectMany(list => list);

    /// <summary>Moves a step one place. At the edge of a group it goes in, on to the next branch, or out.</summary>
    /// <param name="direction">-1 for up, 1 for down.</param>
    internal void Move(StepDraft step, int direction)
    {
        var list = ListOf(step);
        var index = list.IndexOf(step);
        var neighbour = list.ElementAtOrDefault(index + direction);
        var group = All.FirstOrDefault(other => other.Branches.Exists(branch => branch.Steps == list));
        if (neighbour is null && group is null)
        {
            return;
        }

        list.RemoveAt(index);
        var into = neighbour is not null
            ? neighbour.Branches.ElementAtOrDefault(direction > 0 ? 0 : neighbour.Branches.Count - 1)
            : group!.Branches.ElementAtOrDefault(group.Branches.FindIndex(branch => branch.Steps == list) + direction);
        if (into is not null)
        {
            into.Steps.Insert(direction > 0 ? 0 : into.Steps.Count, step);
        }
        else if (neighbour is not null)
        {
            list.Insert(index + direction, step);
        }
        else
        {
            ListOf(group!).Insert(ListOf(group!).IndexOf(group!) + (direction > 0 ? 1 : 0), step);
        }
    }

    /// <summary>Puts the selected steps into a new group, where the first of them stood. In a choice, each becomes a branch.</summary>
    internal void Group(GroupKind kind)
    {
        var selected = All.Where(step => step.Selected).ToList();
        if (selected.Select(ListOf).Distinct().ToList() is not [var list])
        {
            throw new InvalidInputException("", "Tick one or more steps that stand in the same group.");
        }

        List<List<StepDraft>> branches =
            kind != GroupKind.Choice ? [selected]
            : selected.Count == 1 ? [selected, []]
            : selected.ConvertAll(step => new List<StepDraft> { step });
        var share = Math.Round(1.0 / branches.Count, 2);
        var group = new StepDraft
        {
            Kind = kind,
            Branches = branches.ConvertAll(steps => new BranchDraft
            {
                P = kind switch
                {
                    GroupKind.Choice => share,
                    GroupKind.Optional => 0.5,
                    _ => 0.2,
                },
                Steps = steps,
            }),
        };
        if (kind == GroupKind.Choice)
        {
            group.Branches[^1].P = Math.Round(1 - (share * (branches.Count - 1)), 2);
        }

        list.Insert(list.IndexOf(selected[0]), group);
        list.RemoveAll(step => step.Selected);
        selected.ForEach(step => step.Selected = false);
    }

    /// <summary>Takes an operation out of the flow, or dissolves a group and keeps its steps.</summary>
    internal void Remove(StepDraft step)
    {
        var list = ListOf(step);
        list.InsertRange(list.IndexOf(step), step.Branches.SelectMany(branch => branch.Steps));
        list.Remove(step);
    }

    /// <summary>A group that this leaves without any step goes too.</summary>
    internal void RemoveAll(Predicate<StepDraft> unwanted)
    {
        foreach (var list in Lists(Steps).Reverse().ToList())
        {
            list.RemoveAll(step =>
                unwanted(step)
                || (step.Operation is null && step.Branches.TrueForAll(branch => branch.Steps.Count == 0))
            );
        }
    }

    private static IEnumerable<List<StepDraft>> Lists(List<StepDraft> steps) =>
        steps.SelectMany(step => step.Branches).SelectMany(branch => Lists(branch.Steps)).Prepend(steps);

    private List<StepDraft> ListOf(StepDraft step) => Lists(Steps).First(list => list.Contains(step));
}
