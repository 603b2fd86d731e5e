using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Server.Tests.Ingest;

public class ConnectionTests : ServerTest
{
    [Theory]
    [InlineData("mqttv311", "1")]
    [InlineData("mqttv311", "2")]
    [InlineData("mqttv5", "1")]
    [InlineData("mqttv5", "2")]
    [Trait(Suite.Name, Suite.Full)]
    public async Task Mosquitto_pub_publishes(string version, string qos)
    {
        Assert.Equal(
            new Finished(0, "", ""),
            await MosquittoAsync(
                "mosquitto_pub",
                "-V",
                version,
                "-q",
                qos,
                "-r",
                "-t",
                "operators/Олена/kr",
                "-m",
                "0.63"
            )
        );
        Assert.Equal("critical", await Api.OperatorStatusAsync("олена"));
    }

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task A_reading_at_qos_0_just_before_hanging_up_is_kept()
    {
        (await MosquittoAsync("mosquitto_pub", "-t", "operators/a/kr", "-m", "0.63")).WithStatus(0);
        await Patience.UntilAsync(async () => (await Api.ListAsync("alarms")).Count == 1);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    [Trait(Suite.Name, Suite.Full)]
    public async Task Mosquitto_pub_hears_of_a_rejection_on_version_5(string qos) =>
        Assert.Contains(
            "Payload format invalid",
            (await MosquittoAsync("mosquitto_pub", "-V", "mqttv5", "-q", qos, "-t", "operators/a/kr", "-m", "42")).Error
        );

    [Theory]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    [Trait(Suite.Name, Suite.Full)]
    public async Task An_agent_cannot_subscribe(string version) =>
        Assert.Contains("denied", (await MosquittoAsync("mosquitto_sub", "-V", version, "-t", "operators/#")).Error);

    [Theory]
    [InlineData(null)]
    [InlineData("wrong")]
    public async Task Nobody_gets_in_without_the_password_and_the_attempt_is_listed_once(string? password)
    {
        for (var attempt = 0; attempt < 3; attempt++)
        {
            using var stranger = await TestAgent.TryConnectAsync(Host.Addresses.Mqtt.Port, password);
            Assert.Equal(MqttClientConnectResultCode.BadUserNameOrPassword, stranger.Connected.ResultCode);
        }

        await Agent.PublishAsync("marker", "");
        Assert.Single(await Api.ListAsync("rejections"), rejection =>
            rejection.Text("reason").Contains("wrong agent name or password")
        );
    }

    [Fact]
    public async Task An_agent_publishes_only_for_its_own_operators()
    {
        var password = await Host.Get<CredentialStore>()
            .CreateAgentAsync("line1", OperatorPattern.Parse("Line1-*, lead"));
        var agent = await ConnectAsync(options => options.WithCredentials("line1", password));
        await agent.SendAsync("LINE1-a", "0.2");
        await agent.SendAsync("lead", "0.2");
        foreach (var topic in (string[])["operators/line2-a/kr", "operators/xline1-a/kr", "operators/leader/duty"])
        {
            Assert.Equal(
                MqttClientPublishReasonCode.NotAuthorized,
                (await agent.PublishAsync(topic, "0.2")).ReasonCode
            );
        }

        Assert.Equal(2, (await Api.ListAsync("operators")).Count);
    }

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task A_thousand_agents_sign_in_at_once()
    {
        await Task.WhenAll(
            Enumerable
                .Range(0, 1000)
                .Select(async number => await (await ConnectAsync()).SendAsync($"op-{number}", "0.2"))
        );
        Assert.Equal(1000, (await Api.ListAsync("operators?limit=300")).DistinctBy(who => who.Text("id")).Count());
    }

    [Fact]
    public async Task Pipelined_publishes_are_acknowledged_in_order()
    {
        await using var wire = await SignInAsync();
        var ids = Enumerable.Range(1, 2000).Select(id => (ushort)id).ToList();

        // Live, expired and bad readings take different ways to the disk.
        var sending = wire.SendAsync([
            .. ids.Select(id =>
                Publish(
                    id,
                    (id % 3) switch
                    {
                        0 => "0.2",
                        1 => Reading(0.2, -1000 - id),
                        _ => id % 100 == 2 ? "bad" : "0.3",
                    }
                )
            ),
        ]);
        foreach (var id in ids)
        {
            var answer = Assert.IsType<MqttPubAckPacket>(await wire.ReadAsync());
            var isBad = id % 3 == 2 && id % 100 == 2;
            Assert.Equal(id, answer.PacketIdentifier);
            Assert.Equal(
                isBad ? MqttPubAckReasonCode.PayloadFormatInvalid : MqttPubAckReasonCode.Success,
                answer.ReasonCode
            );
        }

        await sending;
    }

    [Fact]
    public async Task A_resent_qos_2_reading_is_stored_once()
    {
        await using var wire = await SignInAsync();
        await wire.SendAsync(Publish(1, "0.2", qos: 2), Publish(1, "0.2", qos: 2, again: true));
        Assert.IsType<MqttPubRecPacket>(await wire.ReadAsync());
        Assert.IsType<MqttPubRecPacket>(await wire.ReadAsync());
        Assert.Equal([0.2], await Api.KrsAsync("a"));
    }

    [Fact]
    public async Task Topic_aliases_work()
    {
        foreach (var topic in (string[])["operators/a/kr", ""])
        {
            await Agent.Client.PublishAsync(
                new MqttApplicationMessage
                {
                    Topic = topic,
                    TopicAlias = 3,
                    PayloadSegment = "0.2"u8.ToArray(),
                    QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
                }
            );
        }

        Assert.Equal([0.2, 0.2], await Api.KrsAsync("a"));
    }

    [Fact]
    public async Task Publishing_counts_as_a_sign_of_life_and_silence_does_not()
    {
        await using var wire = await SignInAsync(keepAlive: 10);
        for (ushort id = 1; id <= 6; id++)
        {
            // Within one and a half keep-alives, and longer than the limit for signing in, which must be off by now.
            await PassAsync(14);
            await wire.SendAsync(Publish(id, "0.2"));
            Assert.IsType<MqttPubAckPacket>(await wire.ReadAsync());
        }

        await AssertCutOffInTimeAsync(wire);
    }

    [Fact]
    public async Task A_connection_that_never_signs_in_is_cut_off()
    {
        await using var wire = await Wire.OpenAsync(Host.Addresses.Mqtt);
        await AssertCutOffInTimeAsync(wire);
    }

    [Theory]
    [InlineData(new byte[] { 0x10, 0xFF, 0xFF, 0xFF, 0x7F })]
    [InlineData(new byte[] { 0x10, 0xFF, 0xFF, 0xFF, 0xFF, 0x01 })]
    [InlineData(new byte[] { 0x30, 0x04, 0x00, 0x01, 0x61, 0x31 })]
    public async Task A_huge_malformed_or_early_packet_ends_the_connection_at_once(byte[] bytes)
    {
        await using var wire = await Wire.OpenAsync(Host.Addresses.Mqtt);
        await wire.Stream.WriteAsync(bytes);
        Assert.Null(await wire.ReadAsync());
    }

    [Fact]
    public async Task A_connection_that_ends_inside_a_packet_is_let_go()
    {
        await using var wire = await SignInAsync();
        await wire.Stream.WriteAsync(new byte[] { 0x32, 0x20, 0x00 });
        wire.Stream.Socket.Shutdown(SocketShutdown.Send);
        Assert.Null(await wire.ReadAsync());
    }

    [Fact]
    public async Task The_largest_packet_is_taken_and_a_larger_one_is_refused_on_its_header()
    {
        Assert.Equal(256u * 1024, Agent.Connected.MaximumPacketSize);
        await using var wire = await SignInAsync();
        await wire.SendAsync(Publish(1, "0.2".PadRight((256 * 1024) - 23)));
        Assert.Equal(MqttPubAckReasonCode.Success, Assert.IsType<MqttPubAckPacket>(await wire.ReadAsync()).ReasonCode);

        await wire.Stream.WriteAsync(new byte[] { 0x32, 0xFD, 0xFF, 0x0F });
        Assert.Equal(
            MqttDisconnectReasonCode.PacketTooLarge,
            Assert.IsType<MqttDisconnectPacket>(await wire.ReadAsync()).ReasonCode
        );
        await AssertListedAsync("262,145 bytes");
    }

    [Fact]
    public async Task Two_workstations_with_one_client_id_are_reported()
    {
        for (var turn = 0; turn < 4; turn++)
        {
            await ConnectAsync(options => options.WithClientId("desk"));
        }

        await AssertListedAsync("client id 'desk'");
    }

    [Fact]
    public async Task Another_agent_with_the_same_client_id_evicts_nobody()
    {
        var first = await ConnectAsync(options => options.WithClientId("desk"));
        var password = await Host.Get<CredentialStore>().CreateAgentAsync("other", OperatorPattern.Parse("x"));
        var second = await ConnectAsync(options => options.WithCredentials("other", password).WithClientId("desk"));

        await second.SendAsync("x", "0.3");
        await first.SendAsync("a", "0.2");
        Assert.Equal([0.3], await Api.KrsAsync("x"));
        Assert.Equal([0.2], await Api.KrsAsync("a"));
    }

    [Fact]
    public async Task A_will_cannot_sign_an_operator_off()
    {
        var dying = await ConnectAsync(options => options.WithWillTopic("operators/a/duty").WithWillPayload("off"));
        await dying.SendAsync("a", "0.2");
        dying.Dispose();
        await AssertListedAsync("will message is ignored");
        await PassAsync(60);
        Assert.Equal("no-data", await Api.OperatorStatusAsync("a"));
    }

    private static MqttPublishPacket Publish(ushort id, string payload, int qos = 1, bool again = false) =>
        new()
        {
            Topic = "operators/a/kr",
            PacketIdentifier = id,
            Dup = again,
            QualityOfServiceLevel = (MqttQualityOfServiceLevel)qos,
            PayloadSegment = System.Text.Encoding.UTF8.GetBytes(payload),
        };

    private Task AssertListedAsync(string cause) =>
        Patience.UntilAsync(async () =>
            (await Api.ListAsync("rejections")).Exists(rejection => rejection.Text("reason").Contains(cause))
        );

    private async Task AssertCutOffInTimeAsync(Wire wire)
    {
        var reading = wire.ReadAsync();
        await Patience.UntilAsync(() =>
        {
            Clock.Advance(TimeSpan.FromSeconds(2));
            return reading.IsCompleted;
        });
        Assert.Null(await reading);
    }

    private Task<Finished> MosquittoAsync(string program, params string[] arguments) =>
        Child.RunAsync(
            program,
            ["-h", "127.0.0.1", "-p", $"{Host.Addresses.Mqtt.Port}", "-u", TestAgent.Name, "-P", Password, .. arguments]
        );

    private async Task<Wire> SignInAsync(ushort keepAlive = 0)
    {
        var wire = await Wire.OpenAsync(Host.Addresses.Mqtt);
        await wire.SendAsync(
            new MqttConnectPacket
            {
                ClientId = "raw",
                CleanSession = true,
                Username = TestAgent.Name,
                Password = System.Text.Encoding.UTF8.GetBytes(Password),
                KeepAlivePeriod = keepAlive,
            }
        );
        Assert.Equal(
            MqttConnectReasonCode.Success,
            Assert.IsType<MqttConnAckPacket>(await wire.ReadAsync()).ReasonCode
        );
        return wire;
    }

    /// <summary>MQTT 5 packet by packet, for what a well-behaved client would never send or show.</summary>
    private sealed class Wire(NetworkStream stream) : IAsyncDisposable
    {
        private readonly MqttPacketFormatterAdapter formatter = new(
            MqttProtocolVersion.V500,
            new MqttBufferWriter(4096, 65_535)
        );

        public NetworkStream Stream => stream;

        public static async Task<Wire> OpenAsync(IPEndPoint server)
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(server);
            return new Wire(new NetworkStream(socket, ownsSocket: true));
        }

        public Task SendAsync(params MqttPacket[] packets) =>
            stream
                .WriteAsync(packets.SelectMany(packet => formatter.Encode(packet).Join().ToArray()).ToArray())
                .AsTask();

        /// <summary>
        /// Null once the server has closed the connection. Its packets here are all short enough for one length byte.
        /// </summary>
        public async Task<MqttPacket?> ReadAsync()
        {
            try
            {
                var header = new byte[2];
                await stream.ReadExactlyAsync(header).AsTask().WaitAsync(Patience.Limit);
                var body = new byte[header[1]];
                await stream.ReadExactlyAsync(body);
                return formatter.Decode(new MQTTnet.Adapter.ReceivedMqttPacket(header[0], body, body.Length + 2));
            }
            catch (IOException)
            {
                return null;
            }
        }

        public ValueTask DisposeAsync() => stream.DisposeAsync();
    }
}
