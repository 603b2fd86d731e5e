using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Mqtt;

internal sealed record StateMessage(string Topic, byte[] Payload, bool IsRetained = true);

/// <summary>What the server publishes for stack lights and other systems.</summary>
internal static class StateTopics
{
    private const string Root = ServerTopics.Root;
    public static readonly StateMessage Offline = Status("offline", at: null);

    public static StateMessage Status(string status, DateTime? at) => new($"{Root}/status", Json(new { status, at }));

    public static StateMessage State(OperatorView view) => new($"{Root}/operators/{view.Id}/state", Json(view));

    /// <summary>An empty message makes a broker forget the retained one.</summary>
    public static StateMessage Erased(string id) => new($"{Root}/operators/{id}/state", []);

    public static StateMessage Alarm(AlarmView alarm) =>
        new($"{Root}/operators/{alarm.Operator}/alarm", Json(alarm), IsRetained: false);

    /// <summary>Whom a topic is about, if anyone.</summary>
    public static OperatorId? SubjectOf(string topic) =>
        topic.Split('/') is [Root, "operators", var id, _] ? OperatorId.Parse(id) : null;

    private static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, ApiJson.Options);
}
