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

/// <summary>Publishes a crew over MQTT as a gateway would. It outlasts a restart of the server, but keeps no backlog.</summary>
internal sealed class Simulation(
    SimulationOptions options,
    IReadOnlyList<SimulatedOperator> crew,
    TimeProvider clock,
    TextWriter log
) : IDisposable
{
    private const int HistoryStepSeconds = 10;
    private const int InFlight = 256;
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly bool[] onBreak = new bool[crew.Count];
    private long acknowledged;

    /// <summary>Ends when the history and everyone's first reading are stored.</summary>
    public Task Started => started.Task;

    public long Acknowledged => acknowledged;

    /// <exception cref="IOException">The server cannot be reached at the start, or refuses the agent or a message.</exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            await ConnectAsync(cancellation);
            await SendHistoryAsync(clock.GetUtcNow(), cancellation);
            await SendLiveAsync(cancellation);
            await client.TryDisconnectAsync();
        }
        catch (Exception error)
            when (cancellation.IsCancellationRequested
                && error is OperationCanceledException or MqttCommunicationException
            )
        {
            // Stopped on request.
        }
        catch (MqttCommunicationException error)
        {
            throw new IOException(
                $"Cannot reach {options.Host}:{options.Port}: {error.GetBaseException().Message}. Start the server, or correct --server.",
                error
            );
        }
    }

    public void Dispose() => client.Dispose();

    private static string Json(double kr, DateTimeOffset at, string more = "") =>
        Invariant($$"""{"kr":{{kr}},"ts":{{at.ToUnixTimeMilliseconds()}}{{more}}}""");

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        var result = await client.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer(options.Host, options.Port)
                .WithCredentials(options.Agent, options.Password)
                .Build(),
            cancellation
        );
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new IOException(
                $"The server refused the agent '{options.Agent}' ({result.ResultCode}). Check its name and password."
            );
        }
    }

    private async Task SendHistoryAsync(DateTimeOffset start, CancellationToken cancellation)
    {
        var steps = (int)(options.History.TotalSeconds / HistoryStepSeconds);
        foreach (var member in crew)
        {
            var readings =
                from step in Enumerable.Range(-steps, steps)
                let kr = member.At(step * HistoryStepSeconds * options.Speed).Kr
                where kr is not null
                select Json(kr.Value, start.AddSeconds(step * HistoryStepSeconds));
            foreach (var array in readings.Chunk(500))
            {
                await PublishAsync(member, "kr", $"[{string.Join(',', array)}]", array.Length, cancellation);
            }
        }
    }

    private async Task SendLiveAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(options.Interval, clock);
        var start = clock.GetTimestamp();
        var lost = false;
        do
        {
            try
            {
                if (!client.IsConnected)
                {
                    await ConnectAsync(cancellation);
                }

                var seconds = clock.GetElapsedTime(start).TotalSeconds * options.Speed;
                foreach (var group in Enumerable.Range(0, crew.Count).Chunk(InFlight))
                {
                    await Task.WhenAll(group.Select(index => ReportAsync(index, seconds, cancellation)));
                }

                started.TrySetResult();
                lost = false;
            }
            catch (MqttCommunicationException) when (!cancellation.IsCancellationRequested)
            {
                if (!lost)
                {
                    await log.WriteLineAsync("The simulator has lost the server, and keeps trying.");
                }

                lost = true;
            }
        } while (await timer.WaitForNextTickAsync(cancellation) && !(clock.GetElapsedTime(start) >= options.Duration));
    }

    private async Task ReportAsync(int index, double seconds, CancellationToken cancellation)
    {
        var member = crew[index];
        var moment = member.At(seconds);
        if (moment.OnBreak != onBreak[index])
        {
            await PublishAsync(member, "duty", moment.OnBreak ? "break" : "on", 0, cancellation);
            onBreak[index] = moment.OnBreak;
        }

        var quiet = member.Story == Story.Quiet;
        if (moment.Kr is { } kr && !(quiet && Started.IsCompleted))
        {
            await PublishAsync(
                member,
                "kr",
                Json(kr, clock.GetUtcNow(), quiet ? ""","validFor":86400""" : ""),
                1,
                cancellation
            );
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
            throw new IOException(
                $"The server rejected a message for {member.Id}: {result.ReasonString ?? result.ReasonCode.ToString()}"
            );
        }

        Interlocked.Add(ref acknowledged, readings);
    }
}
