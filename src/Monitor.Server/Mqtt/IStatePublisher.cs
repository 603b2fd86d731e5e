namespace OperatorMonitor.Server.Mqtt;

/// <summary>The broker that state is published to: the embedded one, or the site's own.</summary>
internal interface IStatePublisher
{
    /// <summary>Identifies the connection: a different object after each reconnect, null while there is none.</summary>
    object? Session { get; }

    Task PublishAsync(IReadOnlyList<StateMessage> messages, CancellationToken cancellation);
}
