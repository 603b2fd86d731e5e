using Xunit.Abstractions;

[assembly: TestCollectionOrderer("OperatorMonitor.Server.Tests.Support.LongestFirst", "Monitor.Server.Tests")]

namespace OperatorMonitor.Server.Tests.Support;

/// <summary>Orders the tests so that the long runs of them end at about the same time, with the rest beside them.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection => TurnOf(collection.DisplayName));

    private static int TurnOf(string name) =>
        name switch
        {
            nameof(Browser.Chromium) => 0,
            _ when name.EndsWith(nameof(Faults.FaultTests), StringComparison.Ordinal) => 1,
            Browser.SecondBrowser.Name => 3,
            _ when name.Contains("Postgres", StringComparison.Ordinal) => 4,
            _ => 2,
        };
}
