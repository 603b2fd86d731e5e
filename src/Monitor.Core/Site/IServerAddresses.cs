namespace OperatorMonitor.Core.Site;

/// <summary>Where the running server can be reached. Only the host knows, once it listens.</summary>
internal interface IServerAddresses
{
    /// <summary>The console's address for people elsewhere, as links in notifications give it.</summary>
    Uri PublicUrl { get; }

    /// <summary>Where agents connect: mqtt://HOST:PORT, or mqtts:// with TLS.</summary>
    Uri MqttUrl { get; }
}
