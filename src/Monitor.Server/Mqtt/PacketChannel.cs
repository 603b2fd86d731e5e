using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using System.Text;
using MQTTnet.Adapter;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace OperatorMonitor.Server.Mqtt;

internal sealed class PacketTooLargeException(int bytes) : Exception
{
    public int Bytes => bytes;
}

/// <summary>
/// Frames MQTT packets on a pipe, for MQTTnet to decode and encode. MQTTnet's own Kestrel adapter has no size limit,
/// and spins when a connection closes in the middle of a packet.
/// </summary>
internal sealed class PacketChannel(IDuplexPipe pipe, MqttProtocolVersion? version = null) : IDisposable
{
    private readonly SemaphoreSlim writing = new(1);

    public MqttPacketFormatterAdapter Formatter { get; } =
        version is { } known ? new(known, NewWriter()) : new(NewWriter());

    /// <summary>Gives null when the other side has closed. A packet's declared length is refused before any of its body is awaited.</summary>
    public async ValueTask<MqttPacket?> ReadAsync(int maxBytes, CancellationToken cancellation)
    {
        while (true)
        {
            var read = await pipe.Input.ReadAsync(cancellation);
            var (consumed, examined) = (read.Buffer.Start, read.Buffer.End);
            try
            {
                if (Frame(read.Buffer, maxBytes) is { } frame)
                {
                    consumed = examined = read.Buffer.GetPosition(frame.TotalLength);
                    if (Formatter.ProtocolVersion == MqttProtocolVersion.Unknown)
                    {
                        Formatter.DetectProtocolVersion(frame);
                    }

                    return Formatter.Decode(frame);
                }

                if (read.IsCompleted)
                {
                    return null;
                }
            }
            finally
            {
                pipe.Input.AdvanceTo(consumed, examined);
            }
        }
    }

    /// <summary>Reads past a publish that was too large, and gives it without its payload.</summary>
    public async Task<MqttPublishPacket> SkipAsync(PacketTooLargeException large, CancellationToken cancellation)
    {
        const int LongestHead = 5 + 2 + ushort.MaxValue + 2;
        var (head, left) = (new byte[LongestHead], large.Bytes - LongestHead);
        var input = pipe.Input.AsStream(leaveOpen: true);
        await input.ReadExactlyAsync(head, cancellation);
        for (var waste = new byte[LongestHead]; left > 0; left -= LongestHead)
        {
            await input.ReadExactlyAsync(waste.AsMemory(0, Math.Min(left, LongestHead)), cancellation);
        }

        var topicAt = Array.FindIndex(head, 1, digit => digit < 0x80) + 3;
        var idAt = topicAt + BinaryPrimitives.ReadUInt16BigEndian(head.AsSpan(topicAt - 2));
        return new MqttPublishPacket
        {
            Topic = Encoding.UTF8.GetString(head.AsSpan(topicAt..idAt)),
            QualityOfServiceLevel = (MqttQualityOfServiceLevel)((head[0] >> 1) & 3),
            PacketIdentifier = BinaryPrimitives.ReadUInt16BigEndian(head.AsSpan(idAt)),
        };
    }

    /// <summary>Sends the packets with one write to the socket.</summary>
    public async ValueTask WriteAsync(IEnumerable<MqttPacket> packets, CancellationToken cancellation)
    {
        await writing.WaitAsync(cancellation);
        try
        {
            foreach (var packet in packets)
            {
                pipe.Output.Write(Formatter.Encode(packet).Join());
                Formatter.Cleanup();
            }

            await pipe.Output.FlushAsync(cancellation);
        }
        finally
        {
            writing.Release();
        }
    }

    public void Dispose() => writing.Dispose();

    private static MqttBufferWriter NewWriter() => new(bufferSize: 64, maxBufferSize: 4096);

    private static ReceivedMqttPacket? Frame(ReadOnlySequence<byte> buffer, int maxBytes)
    {
        var reader = new SequenceReader<byte>(buffer);
        if (!reader.TryRead(out var header))
        {
            return null;
        }

        // The body's length takes up to four bytes of seven bits each, the lowest first.
        var length = 0;
        for (var shift = 0; ; shift += 7)
        {
            if (shift > 21)
            {
                throw new MqttProtocolViolationException("The packet's length is malformed.");
            }

            if (!reader.TryRead(out var digit))
            {
                return null;
            }

            length |= (digit & 0x7F) << shift;
            if (digit < 0x80)
            {
                break;
            }
        }

        var total = (int)reader.Consumed + length;
        return total > maxBytes ? throw new PacketTooLargeException(total)
            : buffer.Length < total ? null
            : new ReceivedMqttPacket(header, buffer.Slice(reader.Position, length).ToArray(), total);
    }
}
