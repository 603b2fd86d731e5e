namespace OperatorMonitor.Server.Cli;

/// <summary>The command line was wrong, as opposed to the work failing.</summary>
internal sealed class UsageException(string message) : Exception(message);
