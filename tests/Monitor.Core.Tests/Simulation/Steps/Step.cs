namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>
/// One thing that happens in a day. To add a kind, derive from this and use it in one of the <see cref="Episodes"/>.
/// A step must make sense whatever came before it, because shrinking takes any of the others away.
/// </summary>
internal abstract record Step
{
    /// <summary>In steady time.</summary>
    public TimeSpan At { get; init; }

    /// <summary>Whether it is an agent's message on duty or seating.</summary>
    public virtual bool IsAgentsWord => false;

    /// <summary>Does it to the product, and tells the model.</summary>
    public abstract Task RunAsync(World world);

    public sealed override string ToString() => Describe();

    protected abstract string Describe();
}
