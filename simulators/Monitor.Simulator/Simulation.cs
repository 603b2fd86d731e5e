using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;

namespace OperatorMonitor.Simulator;

internal sealed record SimulationOptions(string Host, int Port, string Agent, string Password)
{
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How much faster than life the stories unfold. Readings carry the real time.</summary>
    public double Speed { get; init; } = 1;

    public TimeSpan History { get; init; }

    /// <summary>Null runs until cancelled.</summary>
    public TimeSpan? Duration { get; init; }
}

/// <summary>
/// Publishes a crew over MQTT as a gateway would. It outlasts a restart of the server, but keeps no backlog.
/// </summary>
internal sealed class Simulation(
    SimulationOptions options,
    IReadOnlyList<SimulatedOperator> crew,
    TimeProvider clock,
    TextWriter log
) : IDisposable
{
    private const int HistoryStepSeconds = 10;
    private const int ReadingsPerHistoryMessage = 500;
    private const int MostMessagesInFlight = 256;
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly bool[] onBreak = new bool[crew.Count];
    private long acknowledged;
    private bool hasLostServer;

    public long Acknowledged => acknowledged;

    /// <exception cref="IOException">
    /// The server cannot be reached at the start, or refuses the agent or a message.
    /// </exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            await ConnectAsync(cancellation);
            await SendHistoryAsync(clock.GetUtcNow(), cancellation);
            await SendLiveAsync(cancellation);
            await client.TryDisconnectAsync();
        }
        catch (Exception error) when (IsCausedByStopping(error, cancellation))
        {
            await client.TryDisconnectAsync();
        }
        catch (MqttCommunicationException error)
        {
            var cause = error.GetBaseException().Message;
            throw new IOException(
                $"Cannot reach {options.Host}:{options.Port}: {cause}. Start the server, or correct --server.",
                error
            );
        }
    }

    public void Dispose() => client.Dispose();

    private static bool IsCausedByStopping(Exception error, CancellationToken cancellation) =>
        cancellation.IsCancellationRequested && error is OperationCanceledException or MqttCommunicationException;

    private static string ReadingJson(double kr, DateTimeOffset at) =>
        Invariant($$"""{"kr":{{kr}},"ts":{{at.ToUnixTimeMilliseconds()}}}""");

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        var clientOptions = new MqttClientOptionsBuilder()
            .WithTcpServer(options.Host, options.Port)
            .WithCredentials(options.Agent, options.Password)
            .Build();
        var result = await client.ConnectAsync(clientOptions, cancellation);
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new IOException(
                $"The server refused the agent '{options.Agent}' ({result.ResultCode}). Check its name and password."
            );
        }
    }

    private async Task SendHistoryAsync(DateTimeOffset start, CancellationToken cancellation)
    {
        foreach (var member in crew)
        {
            foreach (var readings in HistoryOf(member, start).Chunk(ReadingsPerHistoryMessage))
            {
                var array = $"[{string.Join(',', readings)}]";
                await PublishAsync(member, "kr", array, readings.Length, cancellation);
            }
        }
    }

    /// <summary>The readings before the start, as JSON, oldest first.</summary>
    private IEnumerable<string> HistoryOf(SimulatedOperator member, DateTimeOffset start)
    {
        var steps = (int)(options.History.TotalSeconds / HistoryStepSeconds);
        foreach (var step in Enumerable.Range(-steps, steps))
        {
            var seconds = step * HistoryStepSeconds;
            if (member.At(seconds * options.Speed).Kr is { } kr)
            {
                yield return ReadingJson(kr, start.AddSeconds(seconds));
            }
        }
    }

    private async Task SendLiveAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(options.Interval, clock);
        var start = clock.GetTimestamp();
        while (true)
        {
            await SendRoundAsync(start, cancellation);
            var ticked = await timer.WaitForNextTickAsync(cancellation);
            if (!ticked || IsOver(clock.GetElapsedTime(start)))
            {
                return;
            }
        }
    }

    private bool IsOver(TimeSpan elapsed) => options.Duration is { } duration && elapsed >= duration;

    /// <summary>Reports everyone once. If the server is away the round is lost, and the next tries again.</summary>
    private async Task SendRoundAsync(long startTimestamp, CancellationToken cancellation)
    {
        try
        {
            if (!client.IsConnected)
            {
                await ConnectAsync(cancellation);
            }

            var seconds = clock.GetElapsedTime(startTimestamp).TotalSeconds * options.Speed;
            foreach (var indexes in Enumerable.Range(0, crew.Count).Chunk(MostMessagesInFlight))
            {
                var reports = indexes.Select(index => ReportAsync(index, seconds, cancellation));
                await Task.WhenAll(reports);
            }

            hasLostServer = false;
        }
        catch (MqttCommunicationException) when (!cancellation.IsCancellationRequested)
        {
            if (!hasLostServer)
            {
                await log.WriteLineAsync("The simulator has lost the server, and keeps trying.");
            }

            hasLostServer = true;
        }
    }

    private async Task ReportAsync(int index, double seconds, CancellationToken cancellation)
    {
        var member = crew[index];
        var moment = member.At(seconds);
        if (moment.OnBreak != onBreak[index])
        {
            var duty = moment.OnBreak ? "break" : "on";
            await PublishAsync(member, "duty", duty, readings: 0, cancellation);
            onBreak[index] = moment.OnBreak;
        }

        if (moment.Kr is { } kr)
        {
            await PublishAsync(member, "kr", ReadingJson(kr, clock.GetUtcNow()), readings: 1, cancellation);
        }
    }

    private async Task PublishAsync(
        SimulatedOperator member,
        string kind,
        string payload,
        int readings,
        CancellationToken cancellation
    )
    {
        var result = await client.PublishStringAsync(
            $"operators/{member.Id}/{kind}",
            payload,
            MqttQualityOfServiceLevel.AtLeastOnce,
            cancellationToken: cancellation
        );
        if (!result.IsSuccess)
        {
            var reason = result.ReasonString ?? result.ReasonCode.ToString();
            throw new IOException($"The server rejected a message for {member.Id}: {reason}");
        }

        Interlocked.Add(ref acknowledged, readings);
    }
}
