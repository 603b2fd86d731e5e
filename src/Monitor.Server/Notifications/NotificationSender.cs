using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Server.Live;

namespace OperatorMonitor.Server.Notifications;

/// <summary>How one attempt went.</summary>
/// <param name="Fault">Fit to show and to log: it holds no secret.</param>
/// <param name="RefusesThisMessage">The fault may lie in this message, so it must not hold up the others for long.</param>
internal sealed record SendResult(string? Fault, TimeSpan? RetryAfter = null, bool RefusesThisMessage = false)
{
    public static readonly SendResult Sent = new((string?)null) { Arrived = true };

    /// <summary>An e-mail can arrive and still have a fault, when only some of its recipients are refused.</summary>
    public bool Arrived { get; init; }
}

/// <summary>Makes one attempt to send notices over a channel. It never throws, and never takes longer than its limit.</summary>
internal sealed class NotificationSender(Database database, LiveBoard board, ChannelSecretProtector secrets, HttpTransport http, Site site, TimeProvider clock, ILogger<NotificationSender> log)
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(20);

    public async Task<SendResult> SendAsync(string channelId, string key, IReadOnlyList<Notice> notices, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(Limit, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            if (!await database.MayActAsync())
                return new SendResult(Storage.Postgres.LeaderElection.TakenOver);
            if (board.Catalog.ChannelRows.GetValueOrDefault(channelId) is not { } row || secrets.Open(row) is not { } channel)
                return new SendResult("Its address cannot be decrypted, because the data folder's keys have changed. Enter the address and the secret again.");

            var message = new OutgoingMessage(channelId, key, notices, site.PublicUrl);
            return await (channel.Type == ChannelType.Email ? MailTransport.SendAsync(channel, message, either.Token) : http.SendAsync(channel, message, either.Token));
        }
        catch (OperationCanceledException)
        {
            return new SendResult($"No answer within {Limit.TotalSeconds} s.");
        }
        catch (Exception error)
        {
            // Only the type is logged: the message of an unforeseen error could hold the address.
            log.LogError("Sending over the channel {Channel} failed with {Error}.", channelId, error.GetType().Name);
            return new SendResult(Database.StoreFault(error) ?? $"Sending failed with {error.GetType().Name}. Check the channel's settings.");
        }
    }
}
