namespace OperatorMonitor.Server.Mqtt;

/// <summary>The broker that state is published to: the embedded one, or the site's own.</summary>
internal interface IStatePublisher
{
    /// <summary>Another object for each connection, and null while there is none.</summary>
    object? Session { get; }

    Task PublishAsync(IReadOnlyList<StateMessage> messages, CancellationToken cancellation);
}
