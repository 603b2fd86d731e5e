using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;
using OperatorMonitor.Agent.Spooling;

namespace OperatorMonitor.Agent.Sending;

/// <summary>Owns the connection: connects for ever, sends what the spool holds, and says plainly what is wrong.</summary>
internal sealed class Sender(AgentOptions options, Spool spool, Log log, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromSeconds(15);
    private readonly SemaphoreSlim wake = new(0);
    private readonly string clientId = $"opmon-agent-{Guid.NewGuid():N}";
    private string? duty;
    private volatile bool finishing;
    private int failures;

    public long Acknowledged { get; private set; }

    public long Rejected { get; private set; }

    /// <summary>Between half and all of a doubling wait, so that agents that lost the server together do not return together.</summary>
    public static TimeSpan Backoff(int failures, double random) =>
        TimeSpan.FromSeconds(Math.Min(LongestBackoff.TotalSeconds, 0.25 * Math.Pow(2, failures)) * (1 + random) / 2);

    public void SetDuty(string next)
    {
        Volatile.Write(ref duty, next);
        Wake(newReadings: false);
    }

    public void Wake(bool newReadings)
    {
        // Someone who reports again has not gone off duty after all.
        if (newReadings && Volatile.Read(ref duty) is "off" and var off)
        {
            Interlocked.CompareExchange(ref duty, null, off);
        }

        if (wake.CurrentCount == 0)
        {
            wake.Release();
        }
    }

    /// <summary>Nothing more will come: <see cref="RunAsync"/> returns once the rest is acknowledged.</summary>
    public void Finish()
    {
        finishing = true;
        Wake(newReadings: false);
    }

    public async Task RunAsync(CancellationToken giveUp)
    {
        while (!giveUp.IsCancellationRequested)
        {
            try
            {
                using var client = new MqttClientFactory().CreateMqttClient();
                await ConnectAsync(client, giveUp);
                await SendAsync(client, giveUp);
                await client.TryDisconnectAsync();
                return;
            }
            catch (Exception error)
                when (error
                        is MqttCommunicationException
                            or OperationCanceledException
                            or TimeoutException
                            or ServerRefusedException
                            or MqttProtocolViolationException
                )
            {
                if (!giveUp.IsCancellationRequested && Explain(error) is var cause)
                {
                    log.SayOften(cause, $"{cause} Readings wait in the spool.", most: 1);
                }

                await Task.Delay(Backoff(++failures, Random.Shared.NextDouble()), clock, giveUp)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    public void Dispose() => wake.Dispose();

    private async Task ConnectAsync(IMqttClient client, CancellationToken giveUp)
    {
        var secure = options.Server.Scheme == "mqtts";
        var connection = new MqttClientOptionsBuilder()
            .WithTcpServer(
                options.Server.IdnHost,
                options.Server.Port > 0 ? options.Server.Port
                    : secure ? 8883
                    : 1883
            )
            .WithCredentials(options.Name, options.Password)
            .WithClientId(clientId)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(15))
            .WithTimeout(AnswerTime)
            .WithTlsOptions(tls =>
                tls.UseTls(secure)
                    .WithTargetHost(options.Server.IdnHost)
                    .WithRevocationMode(X509RevocationMode.NoCheck)
                    .WithTrustChain(options.Authorities)
            );
        var answer = await client.ConnectAsync(connection.Build(), giveUp).WaitAsync(AnswerTime, giveUp);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new ServerRefusedException(
                answer.ResultCode
                    is MqttClientConnectResultCode.BadUserNameOrPassword
                        or MqttClientConnectResultCode.NotAuthorized
                    ? $"The server refuses the password of the agent '{options.Name}'. Check --name and OPMON_AGENT_PASSWORD; the agent may have been revoked."
                    : $"The server refuses the connection ({answer.ResultCode})."
            );
        }

        log.SayOften("connected", $"Connected to {options.Server.Authority}.", most: 3);
        if (failures > 0)
        {
            spool.NoteOutage();
        }

        if (
            answer.UserProperties?.Find(property => property.Name == "time") is { } time
            && long.TryParse(time.ValueBuffer.Span, out var theirs)
            && (clock.GetUtcNow().ToUnixTimeMilliseconds() - theirs) / 1000 is var seconds
            && Math.Abs(seconds) >= 10
        )
        {
            log.Say(
                $"This workstation's clock is {Math.Abs(seconds)} s {(seconds > 0 ? "ahead of" : "behind")} the server's. Set it right: readings {(seconds > 0 ? "more than 60 s ahead are rejected" : "that arrive expired raise no alarm")}."
            );
        }
    }

    private async Task SendAsync(IMqttClient client, CancellationToken giveUp)
    {
        while (true)
        {
            var (done, wanted, parcel) = (finishing, Volatile.Read(ref duty), spool.Next());

            // A current reading puts its operator back on duty, so signing off waits until those are sent.
            if (wanted is "on" || (wanted is not null && parcel is not { IsBacklog: false }))
            {
                await PublishAsync(client, "duty", wanted, giveUp);
                Interlocked.CompareExchange(ref duty, null, wanted);
            }
            else if (parcel is { Readings: var readings })
            {
                var publishing = PublishAsync(client, "kr", Payload(readings), giveUp);
                if (parcel.IsBacklog)
                {
                    await SendAheadAsync(client, publishing, giveUp);
                }

                var accepted = await publishing;
                parcel.Delivered();

                // The newest reading after an outage comes again with its backlog, and counts then.
                var count = parcel.IsPreview ? 0 : readings.Count;
                (Acknowledged, Rejected) = accepted
                    ? (Acknowledged + count, Rejected)
                    : (Acknowledged, Rejected + count);
            }
            else if (done)
            {
                return;
            }
            else
            {
                failures = 0;
                if (!await wake.WaitAsync(TimeSpan.FromSeconds(1), giveUp) && !client.IsConnected)
                {
                    throw new MqttCommunicationException("The connection was lost");
                }
            }
        }
    }

    /// <summary>A busy server keeps a backlog waiting, and new readings must not wait behind it. They are sent again in their turn.</summary>
    private async Task SendAheadAsync(IMqttClient client, Task backlog, CancellationToken giveUp)
    {
        for (var sent = 0; await Task.WhenAny(backlog, Task.Delay(100, CancellationToken.None)) != backlog; )
        {
            if (spool.Next() is { IsBacklog: false, Readings: var fresh } && fresh.Count > sent)
            {
                (_, sent) = (
                    client.PublishStringAsync(
                        $"operators/{options.Operator}/kr",
                        Payload(fresh.Skip(sent).ToList()),
                        cancellationToken: giveUp
                    ),
                    fresh.Count
                );
            }
        }
    }

    private static string Payload(IReadOnlyList<string> readings) =>
        readings is [var only] ? only : $"[{string.Join(',', readings)}]";

    /// <summary>False if the server will never take it. A refusal that an administrator can lift throws, so that the readings are kept.</summary>
    private async Task<bool> PublishAsync(IMqttClient client, string kind, string payload, CancellationToken giveUp)
    {
        var answer = await client
            .PublishBinaryAsync(
                $"operators/{options.Operator}/{kind}",
                Encoding.UTF8.GetBytes(payload),
                MqttQualityOfServiceLevel.AtLeastOnce,
                cancellationToken: giveUp
            )
            .WaitAsync(AnswerTime, giveUp);
        var cause = answer.ReasonString ?? $"{answer.ReasonCode}.";
        if (!answer.IsSuccess && answer.ReasonCode != MqttClientPublishReasonCode.PayloadFormatInvalid)
        {
            throw new ServerRefusedException($"The server refuses readings for '{options.Operator}': {cause}");
        }

        if (answer.ReasonString is not null || !answer.IsSuccess)
        {
            log.SayOften("rejected", $"The server rejected a reading: {cause}");
        }

        failures = 0;
        return answer.IsSuccess;
    }

    private string Explain(Exception error) =>
        error switch
        {
            ServerRefusedException => error.Message,
            AuthenticationException =>
                $"No trusted TLS connection to {options.Server.Authority}: {error.Message.TrimEnd('.')}. Check --ca, the host's name and this workstation's clock.",
            { InnerException: { } inner } => Explain(inner),
            _ => $"Cannot reach {options.Server.Authority}: {error.Message.TrimEnd('.')}.",
        };

    private sealed class ServerRefusedException(string message) : Exception(message);
}
