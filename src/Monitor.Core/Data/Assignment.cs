namespace OperatorMonitor.Core.Data;

/// <summary>An operator's name, crew, model and policy from one time on. Rows are only ever added.</summary>
[Index(nameof(OperatorId))]
internal sealed record Assignment
{
    public long Id { get; init; }

    public int OperatorId { get; init; }

    public DateTime At { get; init; }

    public string? By { get; init; }

    public required string Name { get; init; }

    public string? Crew { get; init; }

    /// <summary>Null where the crew's or the default applies.</summary>
    public string? OwnModel { get; init; }

    public string? OwnPolicy { get; init; }

    /// <summary>The id of the policy that applies, whether their own or not.</summary>
    public string Policy { get; init; } = "";

    public int ModelRevision { get; init; }

    public int PolicyRevision { get; init; }
}
