using MQTTnet;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>An agent that may publish for anyone.</summary>
internal abstract class Publisher
{
    public const string Name = "agent";

    public abstract Task<MqttClientPublishResult> PublishAsync(string topic, string payload);

    /// <summary>Publishes readings, and expects them to be accepted.</summary>
    public async Task SendAsync(string id, string payload, string kind = "kr")
    {
        var result = await PublishAsync($"operators/{id}/{kind}", payload);
        Assert.True(result.IsSuccess, result.ReasonString);
    }

    public Task SendAsync(string id, double kr, int validFor = 86_400) =>
        SendAsync(id, Invariant($$"""{"kr":{{kr}},"validFor":{{validFor}}}"""));

    /// <summary>Publishes for a desk, and expects it to be accepted.</summary>
    public async Task SendAtDeskAsync(string desk, string payload, string kind = "kr")
    {
        var result = await PublishAsync($"desks/{desk}/{kind}", payload);
        Assert.True(result.IsSuccess, result.ReasonString);
    }
}
