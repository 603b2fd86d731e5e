namespace OperatorMonitor.Core.Site;

/// <summary>
/// A group of operators. Its model and policy apply to members who have none of their own; null means the default.
/// </summary>
internal sealed record Crew(string Name, string? Model = null, string? Policy = null);
