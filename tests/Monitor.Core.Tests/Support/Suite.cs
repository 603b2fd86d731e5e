namespace OperatorMonitor.Core.Tests.Support;

/// <summary>The trait that keeps a test, or a class of them, out of the shorter runs.</summary>
internal static class Suite
{
    public const string Name = "Suite";

    /// <summary>It needs a browser, a broker, PostgreSQL or a child process, or tries many cases. <c>./test.sh quick</c> leaves it out.</summary>
    public const string Full = "Full";

    /// <summary>Only <c>./test.sh long</c> runs it.</summary>
    public const string Long = "Long";

    /// <summary>
    /// Fails a test that lacks the trait, so that the quick suite stays quick and needs nothing installed.
    /// </summary>
    public static void RequireFull(string needed)
    {
        var isQuickRun = Environment.GetEnvironmentVariable("OPMON_TEST_QUICK") == "1";
        Assert.False(isQuickRun, $"This test starts {needed}. Mark it with [Trait(Suite.Name, Suite.Full)].");
    }
}
