namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>A policy's times, in seconds. Its limits are always the default ones.</summary>
internal sealed record PolicyValues(
    int WarningDelaySeconds = 10,
    int CriticalDelaySeconds = 0,
    int ClearDelaySeconds = 30,
    int StaleAfterSeconds = 60,
    int RemindAfterSeconds = 900,
    int StuckAfterSeconds = 1800,
    int ArrivalGraceSeconds = 600,
    int CameraGraceSeconds = 300
);
