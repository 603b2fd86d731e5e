namespace OperatorMonitor.Core.Site;

internal readonly record struct Versioned<T>(int Revision, T Value);
