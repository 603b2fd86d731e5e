namespace OperatorMonitor.Engine.Analysis;

public sealed class HeartCondition
{
    public int Number { get; set; }

    /// <summary>How strongly it applies, from 0 to 1.</summary>
    public double Strength { get; set; }

    /// <summary>Overrides the table's weight.</summary>
    public double? Weight { get; set; }
}

/// <summary>Bounds on the errors per hour, and the time on task at which the nominal probability holds.</summary>
public sealed class ErrorRates
{
    public double ReferenceHours { get; set; }

    public double Low { get; set; }

    public double High { get; set; }
}

public sealed class HeartStep
{
    public string? Name { get; set; }

    /// <summary>The letter of a task type.</summary>
    public string Task { get; set; } = "";

    public List<HeartCondition> Conditions { get; set; } = [];

    /// <summary>Without them, the step's error probability does not depend on time.</summary>
    public ErrorRates? Rates { get; set; }
}
