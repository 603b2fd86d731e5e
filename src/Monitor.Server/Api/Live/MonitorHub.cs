using Microsoft.AspNetCore.SignalR;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api.Live;

/// <summary>The hub for other programs. It only sends: see <see cref="HubFeed"/>.</summary>
internal sealed class MonitorHub(HubFeed feed) : Hub
{
    public const string Path = TokenHandler.HubPath;

    public override Task OnConnectedAsync()
    {
        feed.Join(Context);
        return Task.CompletedTask;
    }

    public override Task OnDisconnectedAsync(Exception? exception)
    {
        feed.Leave(Context.ConnectionId);
        return Task.CompletedTask;
    }
}
