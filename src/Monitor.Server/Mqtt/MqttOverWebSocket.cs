using System.Net;
using System.Net.WebSockets;
using Microsoft.AspNetCore.Connections;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>Hands a WebSocket on the web address to the embedded broker, as a connection like any other.</summary>
internal static class MqttOverWebSocket
{
    public const string Path = "/mqtt";
    public const string SubProtocol = "mqtt";

    /// <summary>Agents sign in inside it. No cookie counts there.</summary>
    public static void MapMqtt(this WebApplication app) =>
        app.Map(Path, ServeAsync).AllowAnonymous().ExcludeFromDescription();

    private static async Task ServeAsync(HttpContext http)
    {
        if (http.RequestServices.GetService<EmbeddedBroker>() is not { } broker)
        {
            await RefuseAsync(
                http,
                "This site has a broker of its own. Connect to that.",
                StatusCodes.Status404NotFound
            );
            return;
        }

        if (!http.WebSockets.IsWebSocketRequest)
        {
            await RefuseAsync(http, "This address takes MQTT over WebSocket.", StatusCodes.Status400BadRequest);
            return;
        }

        // Older clients ask for "mqttv3.1".
        var asked = http.WebSockets.WebSocketRequestedProtocols.FirstOrDefault(name =>
            name.StartsWith(SubProtocol, StringComparison.Ordinal)
        );
        using var socket = await http.WebSockets.AcceptWebSocketAsync(asked);
        await using var stream = WebSocketStream.Create(socket, WebSocketMessageType.Binary);
        await using var connection = new Connection(socket)
        {
            Transport = new StreamPipe(stream),
            RemoteEndPoint = new IPEndPoint(
                http.Connection.RemoteIpAddress ?? IPAddress.None,
                http.Connection.RemotePort
            ),
        };
        await broker.ServeAsync(connection);
    }

    private static Task RefuseAsync(HttpContext http, string cause, int status) =>
        Results.Problem(cause, statusCode: status).ExecuteAsync(http);

    private sealed class Connection(WebSocket socket) : DefaultConnectionContext
    {
        public override void Abort(ConnectionAbortedException abortReason) => socket.Abort();
    }
}
