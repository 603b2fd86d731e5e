namespace OperatorMonitor.Core.Site;

/// <summary>A place with a workstation. It is stored as JSON, so keep the names.</summary>
/// <param name="Id">As it was first written.</param>
/// <param name="Crew">Whose desk it is, for crew limits and channels.</param>
/// <param name="Model">Of the work done there. It goes before that of whoever sits there.</param>
/// <param name="Policy">For whoever sits there and has none of their own.</param>
internal sealed record Desk(
    string Id,
    string Name,
    string? Crew = null,
    string? Model = null,
    string? Policy = null,
    bool MustBeStaffed = false
);
