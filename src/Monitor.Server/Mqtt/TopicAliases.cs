using MQTTnet.Packets;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>The numbers that one MQTT 5 client sends in place of topics that it has sent before.</summary>
internal sealed class TopicAliases
{
    public const ushort Maximum = 1024;
    private const ushort NoAlias = 0;
    private const int MaxTopicLength = 1000;
    private readonly Dictionary<ushort, string> topics = [];

    /// <summary>
    /// Gives the topic of a publish, or null if its alias is out of range or unknown. A publish that has both a topic
    /// and an alias defines that alias.
    /// </summary>
    public string? Resolve(MqttPublishPacket publish)
    {
        var alias = publish.TopicAlias;
        if (alias == NoAlias)
        {
            return publish.Topic ?? "";
        }

        if (alias > Maximum)
        {
            return null;
        }

        if (string.IsNullOrEmpty(publish.Topic))
        {
            return topics.GetValueOrDefault(alias);
        }

        var topic = Excerpt.Of(publish.Topic, MaxTopicLength);
        topics[alias] = topic;
        return topic;
    }
}
