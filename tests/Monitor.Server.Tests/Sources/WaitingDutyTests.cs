using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using MQTTnet;
using MQTTnet.Server;
using OperatorMonitor.Agent;
using OperatorMonitor.Agent.Sending;
using OperatorMonitor.Agent.Spooling;

namespace OperatorMonitor.Server.Tests.Sources;

/// <summary>What the agent publishes for a change of duty, as a plain broker on loopback receives it.</summary>
public sealed class WaitingDutyTests : IDisposable
{
    private const long StartMs = 1_772_352_000_000;

    private readonly string folder = Directory.CreateTempSubdirectory("opmon-duty-").FullName;
    private readonly FakeTimeProvider clock = new(DateTimeOffset.FromUnixTimeMilliseconds(StartMs));
    private readonly int port = Ports.Free();
    private readonly Spool spool;
    private readonly Sender sender;

    public WaitingDutyTests()
    {
        // As 0.1.0 leaves a spool: readings, and no duties.
        File.WriteAllText(Segment.PathOf(folder, 0), $"{Reading(-2000)}\n{Reading(-1000)}\n");

        var log = new Log(TextWriter.Null, clock);
        var options = new AgentOptions(
            new Uri($"mqtt://127.0.0.1:{port}"),
            "desk",
            "password",
            "anna",
            folder,
            SpoolLimitBytes: 1_000_000,
            Authorities: null,
            Source: (_, _) => AsyncEnumerable.Empty<string>(),
            Calibration: null,
            Smoothing: 1,
            ValidSeconds: null,
            SignsOnAndOff: false,
            IsWindowsService: false
        );
        spool = new Spool(folder, options.Operator, options.SpoolLimitBytes, log);
        sender = new Sender(options, spool, log, clock);
    }

    [Theory]
    [InlineData("on")]
    [InlineData("break")]
    [InlineData("off")]
    public async Task A_duty_that_has_waited_says_when_it_began(string duty)
    {
        sender.SetDuty(duty);
        clock.Advance(TimeSpan.FromHours(3));

        Assert.Equal([Dated(duty, afterMs: 0)], await DeliverAsync());
        Assert.Equal(2, sender.Acknowledged);
    }

    [Fact]
    public async Task A_duty_that_goes_out_at_once_is_a_bare_word()
    {
        sender.SetDuty("break");
        clock.Advance(TimeSpan.FromSeconds(2));

        Assert.Equal(["break"], await DeliverAsync());
    }

    [Fact]
    public async Task Repeating_a_break_while_it_waits_does_not_move_its_start()
    {
        sender.SetDuty("on");
        clock.Advance(TimeSpan.FromSeconds(1));
        sender.SetDuty("break");
        clock.Advance(TimeSpan.FromHours(3));
        sender.SetDuty("break");

        Assert.Equal([Dated("break", afterMs: 1000)], await DeliverAsync());
    }

    [Fact]
    public async Task Signing_off_is_not_dated_before_a_reading_that_ran_ahead_of_the_clock()
    {
        spool.Append([Reading(afterMs: 700)]);
        sender.SetDuty("off");
        clock.Advance(TimeSpan.FromMinutes(1));

        Assert.Equal([Dated("off", afterMs: 700)], await DeliverAsync());
    }

    public void Dispose()
    {
        sender.Dispose();
        spool.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    private static string Reading(long afterMs) => Invariant($$"""{"kr":0.2,"ts":{{StartMs + afterMs}}}""");

    private static string Dated(string duty, long afterMs) =>
        Invariant($$"""{"duty":"{{duty}}","ts":{{StartMs + afterMs}}}""");

    /// <summary>Lets the agent send all that it has, and gives what came on the duty topic.</summary>
    private async Task<List<string>> DeliverAsync()
    {
        var options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .WithDefaultEndpointPort(port);
        using var broker = new MqttServerFactory().CreateMqttServer(options.Build());
        ConcurrentQueue<string> duties = [];
        broker.InterceptingPublishAsync += publish =>
        {
            if (publish.ApplicationMessage.Topic != "operators/anna/duty")
            {
                return Task.CompletedTask;
            }

            var payload = publish.ApplicationMessage.ConvertPayloadToString();
            duties.Enqueue(payload);

            return Task.CompletedTask;
        };
        await broker.StartAsync();

        // The agent keeps what a broker says that nobody has subscribed to.
        using var subscriber = await TestAgent.ConnectAsync(port, password: null);
        await subscriber.ListenAsync("#");

        sender.Finish();
        await sender.RunAsync(CancellationToken.None).WaitAsync(Patience.Limit);
        await broker.StopAsync();
        return [.. duties];
    }
}
