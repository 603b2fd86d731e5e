namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>A change of seat that only the roster has made.</summary>
/// <param name="GoesOnUntil">A reading of the desk up to this time shows that it went on reporting.</param>
internal sealed record ExpectedTakeover(TimeSpan GoesOnUntil, bool IsAsked = false);
