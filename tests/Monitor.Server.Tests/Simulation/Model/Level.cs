namespace OperatorMonitor.Server.Tests.Simulation;

internal enum Level
{
    Good,
    Warning,
    Critical,
}
