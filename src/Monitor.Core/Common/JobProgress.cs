namespace OperatorMonitor.Core.Common;

/// <param name="Share">From 0 to 1.</param>
internal readonly record struct JobProgress(string Stage, double Share);
