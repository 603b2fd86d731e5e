namespace OperatorMonitor.Web.Modelling;

public enum GroupKind
{
    Choice,
    Optional,
    Repeat,
}

/// <summary>A step of the flow while it is being edited: either an operation or a group of branches.</summary>
public sealed class StepDraft
{
    /// <summary>Null for a group. It is the operation and not its id, so that the step follows a changed id.</summary>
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
