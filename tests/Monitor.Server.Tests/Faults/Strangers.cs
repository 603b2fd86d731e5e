using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>
/// Clients that the server must cut off, each for one reason that no other check or timer can stand in for. Each gives
/// the seconds that it took.
/// </summary>
internal static class Strangers
{
    private static readonly byte[] Accepted = [0x20, 0x02, 0x00, 0x00];
    private static readonly byte[] HeaderOf256MbPublish = [0x30, 0xFF, 0xFF, 0xFF, 0x7F, 0];

    /// <summary>The packet is whole and the password is right, so only its size keeps it from being accepted.</summary>
    public static async Task<double> SignInWithOversizedPacketAsync(ServerProcess server)
    {
        await using var stream = await OpenAsync(server);
        return await AssertCutOffAsync(stream, Connect(server, willBytes: 17 * 1024));
    }

    /// <summary>It signs in without a keep-alive, so no timer will ever close its connection.</summary>
    public static async Task<double> DeclareHugePublishAsync(ServerProcess server)
    {
        await using var stream = await OpenAsync(server);
        await stream.WriteAsync(Connect(server, willBytes: 1));
        var answer = new byte[Accepted.Length];
        await stream.ReadExactlyAsync(answer).AsTask().WaitAsync(Patience.Limit);
        Assert.Equal(Accepted, answer);
        return await AssertCutOffAsync(stream, HeaderOf256MbPublish);
    }

    public static async Task<double> SayNothingAsync(ServerProcess server)
    {
        await using var stream = await OpenAsync(server);
        return await AssertCutOffAsync(stream, []);
    }

    private static async Task<NetworkStream> OpenAsync(ServerProcess server)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPAddress.Loopback, server.MqttPort);
        return new NetworkStream(socket, ownsSocket: true);
    }

    private static byte[] Connect(ServerProcess server, int willBytes)
    {
        var packet = new MqttConnectPacket
        {
            ClientId = Guid.NewGuid().ToString("N"),
            CleanSession = true,
            Username = TestAgent.Name,
            Password = Encoding.UTF8.GetBytes(server.Password),
            WillFlag = true,
            WillTopic = "padding",
            WillMessage = new byte[willBytes],
        };
        var formatter = new MqttPacketFormatterAdapter(MqttProtocolVersion.V311, new MqttBufferWriter(4096, 65_535));
        return formatter.Encode(packet).Join().ToArray();
    }

    /// <summary>After these bytes, the server must hang up without an answer.</summary>
    private static async Task<double> AssertCutOffAsync(NetworkStream stream, byte[] bytes)
    {
        var started = Stopwatch.GetTimestamp();
        try
        {
            await stream.WriteAsync(bytes);
            var received = await stream.ReadAsync(new byte[16]).AsTask().WaitAsync(Patience.Limit);
            Assert.Equal(0, received);
        }
        catch (IOException)
        {
            // A socket that is closed with bytes unread is reset.
        }

        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }
}
