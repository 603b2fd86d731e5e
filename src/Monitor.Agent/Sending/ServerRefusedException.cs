namespace OperatorMonitor.Agent.Sending;

/// <summary>The server was reached and said no. The message is fit to log as it is.</summary>
internal sealed class ServerRefusedException(string message) : Exception(message);
