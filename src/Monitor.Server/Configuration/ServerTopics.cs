namespace OperatorMonitor.Server.Configuration;

internal static class ServerTopics
{
    /// <summary>The first level of every topic that the server publishes to. Devices may not use it.</summary>
    public const string Root = "opmon";
}
