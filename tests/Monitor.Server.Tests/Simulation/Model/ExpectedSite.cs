namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>The plain model that the product is checked against.</summary>
internal sealed class ExpectedSite
{
    public ExpectedSite(DayClock clock) =>
        Operators = [.. Cast.Operators.Select(id => new ExpectedOperator(id, clock, Policies))];

    /// <summary>By crew.</summary>
    public Dictionary<string, PolicyValues> Policies { get; } =
        Cast.Crews.ToDictionary(crew => crew, _ => new PolicyValues());

    public List<ExpectedOperator> Operators { get; }

    public TimeSpan? NextChange => Operators.Min(expected => expected.NextChange);

    public ExpectedOperator this[string id] => Operators.Single(expected => expected.Id == id);

    public void AdvanceTo(TimeSpan time) => Operators.ForEach(expected => expected.AdvanceTo(time));
}
