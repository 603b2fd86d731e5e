namespace OperatorMonitor.Core.Data;

/// <param name="Kind">heart, response or training.</param>
/// <param name="Post">For HEART: the model that it is attached to.</param>
[PrimaryKey(nameof(Kind), nameof(Id))]
internal sealed record AssessmentRow(string Kind, string Id, string? Post, string Json, DateTime At, string By);
