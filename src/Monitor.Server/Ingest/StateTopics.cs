using System.Text.Json;
using OperatorMonitor.Server.Api;

namespace OperatorMonitor.Server.Ingest;

internal sealed record StateMessage(string Topic, byte[] Payload, bool IsRetained = true);

/// <summary>The broker that state is published to: the embedded one, or the site's own.</summary>
internal interface IStatePublisher
{
    /// <summary>Another object for each connection, and null while there is none.</summary>
    object? Session { get; }

    Task PublishAsync(IReadOnlyList<StateMessage> messages, CancellationToken cancellation);
}

/// <summary>What the server publishes for stack lights and other systems.</summary>
internal static class StateTopics
{
    public const string Root = "opmon";
    public static readonly StateMessage Offline = Status("offline", null);

    public static StateMessage Status(string status, DateTime? at) => new($"{Root}/status", Json(new { status, at }));

    public static StateMessage State(OperatorView view) => new($"{Root}/operators/{view.Id}/state", Json(view));

    /// <summary>An empty message makes a broker forget the retained one.</summary>
    public static StateMessage Erased(string id) => new($"{Root}/operators/{id}/state", []);

    public static StateMessage Alarm(AlarmView alarm) => new($"{Root}/operators/{alarm.Operator}/alarm", Json(alarm), IsRetained: false);

    /// <summary>Whom a topic is about, if anyone.</summary>
    public static OperatorId? SubjectOf(string topic) => topic.Split('/') is [Root, "operators", var id, _] ? OperatorId.Parse(id) : null;

    private static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, ApiJson.Options);
}
