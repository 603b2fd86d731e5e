namespace OperatorMonitor.Core.Features.Privacy;

/// <param name="Operator">Whom it concerned, if one person. After they are erased, their pseudonym.</param>
internal sealed record AuditView(DateTime At, string By, string Action, string? Operator);
