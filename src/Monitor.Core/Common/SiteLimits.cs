namespace OperatorMonitor.Core.Common;

internal static class SiteLimits
{
    public const int MaxOperators = 100_000;

    public const int MaxDesks = 10_000;
}
