namespace OperatorMonitor.Server.Tests.Support;

/// <summary>
/// A test that needs a browser, a broker, PostgreSQL or a child process has <c>[Trait(Suite.Name, Suite.Full)]</c>, on
/// itself or on its class. <c>./test.sh quick</c> leaves those out.
/// </summary>
internal static class Suite
{
    public const string Name = "Suite";
    public const string Full = "Full";

    /// <summary>
    /// Fails a test that lacks the trait, so that the quick suite stays quick and needs nothing installed.
    /// </summary>
    public static void RequireFull(string needed)
    {
        var isQuickRun = Environment.GetEnvironmentVariable("OPMON_TEST_QUICK") == "1";
        Assert.False(isQuickRun, $"This test starts {needed}. Mark it with [Trait(Suite.Name, Suite.Full)].");
    }
}
