namespace OperatorMonitor.Core.Features.Agents;

internal sealed record RejectionView(DateTime At, string Agent, string Topic, string Reason);
