namespace OperatorMonitor.Core.Tests.Simulation;

internal enum Level
{
    Good,
    Warning,
    Critical,
}
