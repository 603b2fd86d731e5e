using System.Net;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Hosting;

/// <summary>Where the running server can be reached. Port 0 in the settings has become a real port here.</summary>
internal sealed class ServerAddresses(ServerSettings settings) : IServerAddresses
{
    public List<ListenOptions> HttpListeners { get; } = [];

    public ListenOptions? MqttListener { get; set; }

    public Uri ConsoleUrl =>
        new($"{(settings.Http[0] is SecureEndPoint ? "https" : "http")}://{Reachable(HttpListeners[0])}/");

    public Uri PublicUrl => settings.PublicUrl ?? ConsoleUrl;

    public IPEndPoint Mqtt => Reachable(MqttListener!);

    public string MqttAddress =>
        settings.Broker is { } own ? $"{own.Url.Host}:{own.Url.Port}"
        : settings.PublicUrl is { } url && !IPAddress.IsLoopback(settings.Mqtt.Address) ? $"{url.Host}:{Mqtt.Port}"
        : Mqtt.ToString();

    public Uri MqttUrl =>
        settings.Broker?.Url ?? new($"{(settings.Mqtt is SecureEndPoint ? "mqtts" : "mqtt")}://{MqttAddress}");

    private static IPEndPoint Reachable(ListenOptions listener) =>
        listener.IPEndPoint!.Address.Equals(IPAddress.Any) || listener.IPEndPoint.Address.Equals(IPAddress.IPv6Any)
            ? new IPEndPoint(IPAddress.Loopback, listener.IPEndPoint.Port)
            : listener.IPEndPoint;
}
