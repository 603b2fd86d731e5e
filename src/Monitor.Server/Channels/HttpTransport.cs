using System.Globalization;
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
    private const int MaxAnswerBytes = 512;
    private const int MaxQuotedErrorLength = 200;

    private readonly HttpClient http = CreateClient();

    public bool Carries(ChannelType? type) => type != ChannelType.Email;

    public IEnumerable<Problem> CheckAddress(ChannelSettings channel)
    {
        var url = ParseWebAddress(channel.Url);
        if (url is null)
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
        using var request = CreateRequest(channel, message);
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);

            // Teams connectors report their own failures in the text of a 200.
            var mayHaveFailed = !response.IsSuccessStatusCode || channel.Type == ChannelType.Teams;
            var answer = mayHaveFailed ? await ReadStartOfAnswerAsync(response, cancellation) : "";
            return ToResult(response, answer);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            var cause = Excerpt.Of(error.GetBaseException().Message, MaxQuotedErrorLength);
            return new SendResult($"Cannot reach {channel.Destination()}: {cause}");
        }
    }

    public void Dispose() => http.Dispose();

    private static HttpClient CreateClient()
    {
        var handler = new SocketsHttpHandler
        {
            // A redirect could carry people's data to a place that no administrator chose.
            AllowAutoRedirect = false,
            UseCookies = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
            ActivityHeadersPropagator = null,
        };
        var client = new HttpClient(handler);
        client.DefaultRequestHeaders.Add("User-Agent", "opmon");
        return client;
    }

    /// <summary>Null unless it is a whole http or https address, and not too long.</summary>
    private static Uri? ParseWebAddress(string? text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || text.Length > ChannelRules.MaxLength)
        {
            return null;
        }

        return url.Scheme is "http" or "https" ? url : null;
    }

    private HttpRequestMessage CreateRequest(ChannelSettings channel, OutgoingMessage message)
    {
        var url = new Uri(channel.Url!);
        return channel.Type switch
        {
            ChannelType.Heartbeat => CreateBareRequest(HttpMethod.Get, url),
            ChannelType.Ntfy => CreateNtfyPost(url, message, token: channel.Secret),
            _ => CreateWebhookPost(url, channel, message),
        };
    }

    /// <summary>ntfy takes JSON at its root, with the topic in the body, and not at the topic's address.</summary>
    private static HttpRequestMessage CreateNtfyPost(Uri topicUrl, OutgoingMessage message, string? token)
    {
        var path = topicUrl.AbsolutePath.TrimEnd('/');
        var topicStart = path.LastIndexOf('/') + 1;
        var payload = ChatPayloads.Ntfy(message, topic: path[topicStart..]);

        var request = CreatePost(topicUrl, message, JsonSerializer.SerializeToUtf8Bytes(payload));
        request.RequestUri = new UriBuilder(topicUrl) { Path = path[..topicStart] }.Uri;
        if (token is not null)
        {
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
        }

        return request;
    }

    private HttpRequestMessage CreateWebhookPost(Uri url, ChannelSettings channel, OutgoingMessage message)
    {
        var payload = channel.Type switch
        {
            ChannelType.Slack => ChatPayloads.Slack(message),
            ChannelType.Teams => ChatPayloads.Teams(message),
            _ => AlertmanagerPayload.Of(message),
        };
        var body = JsonSerializer.SerializeToUtf8Bytes(payload);
        var request = CreatePost(url, message, body);
        if (channel.Secret is { } key)
        {
            Sign(request, body, key);
        }

        return request;
    }

    private static HttpRequestMessage CreatePost(Uri url, OutgoingMessage message, byte[] json)
    {
        var request = CreateBareRequest(HttpMethod.Post, url);
        request.Content = new ByteArrayContent(json);
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        request.Headers.Add("X-Opmon-Delivery", message.Key);
        return request;
    }

    /// <summary>HttpClient ignores a user name and password in the address, so they are moved to a header.</summary>
    private static HttpRequestMessage CreateBareRequest(HttpMethod method, Uri url)
    {
        var request = new HttpRequestMessage(method, url);
        if (url.UserInfo.Length > 0)
        {
            var credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(url.UserInfo));
            request.Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(credentials));
        }

        return request;
    }

    /// <summary>The signature covers the time too, so that a receiver can refuse a replayed message.</summary>
    private void Sign(HttpRequestMessage request, byte[] body, string key)
    {
        var timestamp = Invariant($"{clock.GetUtcNow().ToUnixTimeSeconds()}");
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{timestamp}."), .. body];
        var hash = HMACSHA256.HashData(Encoding.UTF8.GetBytes(key), signed);
        request.Headers.Add("X-Opmon-Timestamp", timestamp);
        request.Headers.Add("X-Opmon-Signature", $"sha256={Convert.ToHexStringLower(hash)}");
    }

    private static async Task<string> ReadStartOfAnswerAsync(
        HttpResponseMessage response,
        CancellationToken cancellation
    )
    {
        var stream = await response.Content.ReadAsStreamAsync(cancellation);
        var start = new byte[MaxAnswerBytes];
        var length = await stream.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, cancellation);
        return Encoding.UTF8.GetString(start, 0, length);
    }

    private SendResult ToResult(HttpResponseMessage response, string answer)
    {
        var status = StatusInTeamsAnswer(answer) ?? (int)response.StatusCode;
        if (status is >= 200 and < 300)
        {
            return SendResult.Sent;
        }

        // An error page often quotes the secret path, so only Slack's one-word codes are repeated.
        var slackCode = SlackError().IsMatch(answer) ? $" ({answer})" : "";
        return new SendResult(
            $"It answered {status}{slackCode}. {AdviceFor(status)}",
            RequestedWait(response),
            RefusesThisMessage: status is 400 or 413 or 422
        );
    }

    private static int? StatusInTeamsAnswer(string answer)
    {
        var error = TeamsError().Match(answer);
        return error.Success ? int.Parse(error.Groups[1].Value, CultureInfo.InvariantCulture) : null;
    }

    private static string AdviceFor(int status) =>
        status switch
        {
            < 400 => "Redirects are not followed: enter the final address.",
            401 or 403 or 404 or 410 => "Check the address and the secret.",
            429 => "It wants fewer messages.",
            _ => "Check the receiving service.",
        };

    private TimeSpan? RequestedWait(HttpResponseMessage response) =>
        response.Headers.RetryAfter switch
        {
            { Delta: { } wait } => wait,
            { Date: { } until } => until - clock.GetUtcNow(),
            _ => null,
        };

    [GeneratedRegex("Teams endpoint returned HTTP error ([45][0-9][0-9])")]
    private static partial Regex TeamsError();

    [GeneratedRegex(@"^[a-z]{1,15}(_[a-z]{1,15}){1,5}\z")]
    private static partial Regex SlackError();

    [GeneratedRegex("/[A-Za-z0-9_-]{1,64}/?$")]
    private static partial Regex NtfyTopic();
}
