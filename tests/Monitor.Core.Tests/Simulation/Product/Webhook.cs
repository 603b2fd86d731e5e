namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>The parts of Alertmanager's body that a receiver acts on.</summary>
internal sealed record Webhook(string GroupKey, string Status, List<Alert> Alerts)
{
    public bool IsFiring => Status == "firing";

    public override string ToString() => $"{Status} {GroupKey}: {string.Join(", ", Alerts)}";
}

internal sealed record Alert(string Status, AlertLabels Labels)
{
    public bool IsFiring => Status == "firing";

    public Subject Subject => new(Labels.Operator, Labels.Kind);

    public override string ToString() => $"{Labels.Operator} {Status}";
}

internal sealed record AlertLabels(string Operator, string Kind, Level Severity);

/// <summary>What a notice is about: one kind of alarm of one operator.</summary>
internal readonly record struct Subject(string Operator, string Kind)
{
    public override string ToString() => $"{Operator}'s {Kind} alarm";
}
