using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.AspNetCore.SignalR.Client;

namespace OperatorMonitor.Server.Tests.Support;

/// <summary>A hub client that tells when an operator's first alarm reaches it.</summary>
internal sealed class HubListener(HubConnection hub) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, TaskCompletionSource<long>> alarms = new();

    public static async Task<HubListener> StartAsync(ApiClient api)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(api.Site, $"hubs/monitor?access_token={api.Token}"))
            .Build();
        var (listener, joined) = (new HubListener(hub), new TaskCompletionSource());
        hub.On<JsonNode>("Snapshot", _ => joined.TrySetResult());
        hub.On<JsonNode>("Alarm", alarm => listener.Of(alarm.Text("operator")).TrySetResult(Stopwatch.GetTimestamp()));
        await hub.StartAsync();
        await joined.Task.WaitAsync(Patience.Limit);
        return listener;
    }

    /// <summary>Makes an operator critical, and gives the milliseconds until the alarm came.</summary>
    public async Task<double> TimeAlarmAsync(TestAgent agent, string id)
    {
        var sent = Stopwatch.GetTimestamp();
        await agent.SendAsync(id, 0.63);
        return Stopwatch.GetElapsedTime(sent, await Of(id).Task.WaitAsync(Patience.Limit)).TotalMilliseconds;
    }

    public ValueTask DisposeAsync() => hub.DisposeAsync();

    private TaskCompletionSource<long> Of(string id) =>
        alarms.GetOrAdd(id, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
}
