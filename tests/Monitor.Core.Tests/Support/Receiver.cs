using System.Collections.Concurrent;
using System.Text;
using System.Threading.Channels;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace OperatorMonitor.Core.Tests.Support;

internal sealed record Received(string Method, string Path, Dictionary<string, string> Headers, byte[] Bytes)
{
    public string Body => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => JsonNode.Parse(Body)!;

    /// <summary>A webhook's body as "status operator kind severity", with + between its alerts.</summary>
    public string Summary =>
        string.Join(
            " + ",
            Json["alerts"]!
                .AsArray()
                .Select(alert => $"{alert!.Text("status")} {alert!["labels"]!.Pick("operator", "kind", "severity")}")
        );
}

/// <summary>
/// A real HTTP server on loopback that keeps what it is sent. Each first path segment is an inbox of its own.
/// </summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, Channel<Received>> inboxes = new();
    private WebApplication app = null!;

    /// <summary>How an inbox answers. Without an entry, with 200.</summary>
    public ConcurrentDictionary<string, Func<HttpResponse, Task>> Answers { get; } = new();

    public static async Task<Receiver> StartAsync()
    {
        var receiver = new Receiver();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        receiver.app = builder.Build();
        receiver.app.Run(receiver.TakeAsync);
        await receiver.app.StartAsync();
        return receiver;
    }

    public static Func<HttpResponse, Task> Status(
        int status,
        string text = "",
        params (string Name, string Value)[] headers
    ) =>
        response =>
        {
            response.StatusCode = status;
            foreach (var (name, value) in headers)
            {
                response.Headers[name] = value;
            }

            return response.WriteAsync(text);
        };

    public string Url(string path) => $"{app.Urls.Single()}/{path}";

    public Task<Received> NextAsync(string inbox) => Inbox(inbox).Reader.ReadAsync().AsTask().WaitAsync(Patience.Limit);

    public List<Received> TakeAll(string inbox)
    {
        List<Received> all = [];
        while (Inbox(inbox).Reader.TryRead(out var received))
        {
            all.Add(received);
        }

        return all;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private Channel<Received> Inbox(string name) => inboxes.GetOrAdd(name, _ => Channel.CreateUnbounded<Received>());

    private async Task TakeAsync(HttpContext context)
    {
        var (request, inbox) = (context.Request, context.Request.Path.Value!.Split('/')[1]);
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        var answer = Answers.GetValueOrDefault(inbox, Status(200));
        Inbox(inbox)
            .Writer.TryWrite(
                new Received(
                    request.Method,
                    request.Path,
                    request.Headers.ToDictionary(header => header.Key, header => header.Value.ToString()),
                    body.ToArray()
                )
            );
        await answer(context.Response);
    }
}
