using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Channels;

/// <summary>Posts a message to a webhook, Slack, Teams or ntfy, or calls a heartbeat URL.</summary>
internal sealed partial class HttpTransport(TimeProvider clock) : IChannelTransport, IDisposable
{
    // A redirect could carry people's data to a place that no administrator chose.
    private readonly HttpClient http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
            ActivityHeadersPropagator = null,
        }
    )
    {
        DefaultRequestHeaders = { { "User-Agent", "opmon" } },
    };

    public bool Carries(ChannelType? type) => type != ChannelType.Email;

    public IEnumerable<Problem> CheckAddress(ChannelSettings channel)
    {
        if (
            !Uri.TryCreate(channel.Url, UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https")
            || channel.Url.Length > ChannelRules.MaxLength
        )
        {
            yield return new Problem("url", "Give the whole address, starting with https:// or http://.");
        }
        else if (channel.Type == ChannelType.Ntfy && !NtfyTopic().IsMatch(url.AbsolutePath))
        {
            yield return new Problem("url", "End the address with the topic, like https://ntfy.example.org/my-topic.");
        }
    }

    public async Task<SendResult> SendAsync(
        ChannelSettings channel,
        OutgoingMessage message,
        CancellationToken cancellation
    )
    {
        using var request = Request(channel, message);
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            var start = new byte[512];
            var length =
                response.IsSuccessStatusCode && channel.Type != ChannelType.Teams
                    ? 0
                    : await (await response.Content.ReadAsStreamAsync(cancellation)).ReadAtLeastAsync(
                        start,
                        start.Length,
                        throwOnEndOfStream: false,
                        cancellation
                    );
            return Judge(response, Encoding.UTF8.GetString(start, 0, length));
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            return new SendResult(
                $"Cannot reach {channel.Destination()}: {Excerpt.Of(error.GetBaseException().Message, 200)}"
            );
        }
    }

    public void Dispose() => http.Dispose();

    private HttpRequestMessage Request(ChannelSettings channel, OutgoingMessage message)
    {
        var url = new Uri(channel.Url!);
        var request = new HttpRequestMessage(
            channel.Type == ChannelType.Heartbeat ? HttpMethod.Get : HttpMethod.Post,
            url
        );
        if (url.UserInfo.Length > 0)
        {
            request.Headers.Authorization = new(
                "Basic",
                Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(url.UserInfo)))
            );
        }

        if (channel.Type == ChannelType.Heartbeat)
        {
            return request;
        }

        var path = url.AbsolutePath.TrimEnd('/');
        var body = JsonSerializer.SerializeToUtf8Bytes(
            channel.Type switch
            {
                ChannelType.Slack => HttpPayloads.Slack(message),
                ChannelType.Teams => HttpPayloads.Teams(message),
                ChannelType.Ntfy => HttpPayloads.Ntfy(message, topic: path[(path.LastIndexOf('/') + 1)..]),
                _ => HttpPayloads.Alertmanager(message),
            }
        );
        request.Content = new ByteArrayContent(body)
        {
            Headers = { ContentType = new MediaTypeHeaderValue("application/json") },
        };
        request.Headers.Add("X-Opmon-Delivery", message.Key);
        if (channel.Type == ChannelType.Ntfy)
        {
            // ntfy takes JSON at its root, and not at the topic's address.
            request.RequestUri = new UriBuilder(url) { Path = path[..(path.LastIndexOf('/') + 1)] }.Uri;
            request.Headers.Authorization = channel.Secret is null
                ? request.Headers.Authorization
                : new("Bearer", channel.Secret);
        }
        else if (channel.Secret is { } key)
        {
            var stamp = Invariant($"{clock.GetUtcNow().ToUnixTimeSeconds()}");
            request.Headers.Add("X-Opmon-Timestamp", stamp);
            request.Headers.Add(
                "X-Opmon-Signature",
                $"sha256={Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(key), (byte[])[.. Encoding.UTF8.GetBytes($"{stamp}."), .. body]))}"
            );
        }

        return request;
    }

    /// <summary>The answer's text is not repeated, since an error page often quotes the secret path. Slack's one-word codes are.</summary>
    private SendResult Judge(HttpResponseMessage response, string answer)
    {
        // Teams connectors report their own failures in the text of a 200.
        var status = TeamsError().Match(answer) is { Success: true } hidden
            ? Enum.Parse<HttpStatusCode>(hidden.Groups[1].Value)
            : response.StatusCode;
        if ((int)status is >= 200 and < 300)
        {
            return SendResult.Sent;
        }

        var advice = (int)status switch
        {
            < 400 => "Redirects are not followed: enter the final address.",
            401 or 403 or 404 or 410 => "Check the address and the secret.",
            429 => "It wants fewer messages.",
            _ => "Check the receiving service.",
        };
        var wait = response.Headers.RetryAfter is { } after ? after.Delta ?? after.Date - clock.GetUtcNow() : null;
        return new SendResult(
            $"It answered {(int)status}{(SlackError().IsMatch(answer) ? $" ({answer})" : "")}. {advice}",
            wait,
            RefusesThisMessage: (int)status is 400 or 413 or 422
        );
    }

    [GeneratedRegex("Teams endpoint returned HTTP error ([45][0-9][0-9])")]
    private static partial Regex TeamsError();

    [GeneratedRegex(@"^[a-z]{1,15}(_[a-z]{1,15}){1,5}\z")]
    private static partial Regex SlackError();

    [GeneratedRegex("/[A-Za-z0-9_-]{1,64}/?$")]
    private static partial Regex NtfyTopic();
}
