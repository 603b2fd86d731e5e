using Xunit.Abstractions;

[assembly: TestCollectionOrderer("OperatorMonitor.Server.Tests.Support.LongestFirst", "Monitor.Server.Tests")]

namespace OperatorMonitor.Server.Tests.Support;

/// <summary>
/// The browser's tests and the faults each run one after another, so they start first and the rest fills in beside
/// them.
/// </summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection =>
            collection.DisplayName == nameof(Browser.Chromium) ? 0
            : collection.DisplayName.EndsWith(nameof(Faults.FaultTests), StringComparison.Ordinal) ? 1
            : 2
        );
}
