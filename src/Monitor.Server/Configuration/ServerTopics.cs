using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Server.Configuration;

internal static class ServerTopics
{
    public const string Root = DeviceMapping.ServerRoot;
}
