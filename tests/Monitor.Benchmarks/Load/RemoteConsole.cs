using System.Net.WebSockets;
using System.Text;
using Microsoft.Playwright;

namespace OperatorMonitor.Benchmarks.Load;

/// <summary>
/// A console on another machine, as the server feels it: a real Blazor circuit that takes and confirms every change,
/// and
/// paints nothing. It opens with the very messages that a real page sent. Twenty browsers would use up the server's
/// cores.
/// </summary>
internal sealed class RemoteConsole : IDisposable
{
    private readonly ClientWebSocket socket = new();

    public int Renders { get; private set; }

    public bool IsOpen => socket.State == WebSocketState.Open;

    public static async Task<List<RemoteConsole>> OpenAsync(IPage signedIn, int count)
    {
        List<byte[]> opening = [];
        var model = await signedIn.Context.NewPageAsync();
        model.WebSocket += (_, webSocket) =>
            webSocket.FrameSent += (_, frame) => opening.Add(frame.Binary ?? Encoding.UTF8.GetBytes(frame.Text!));
        await model.GotoAsync(signedIn.Url);
        await Server.Tests.Browser.BrowserTest.LinkIsAsync(model, "live");
        await model.CloseAsync();
        var cookies = string.Join(
            "; ",
            (await signedIn.Context.CookiesAsync()).Select(cookie => $"{cookie.Name}={cookie.Value}")
        );

        List<RemoteConsole> consoles = [.. Enumerable.Range(0, count).Select(_ => new RemoteConsole())];
        foreach (var console in consoles)
        {
            console.socket.Options.SetRequestHeader("Cookie", cookies);
            await console.socket.ConnectAsync(new Uri($"ws://{new Uri(signedIn.Url).Authority}/_blazor"), default);
            foreach (
                var message in opening.Where(
                    (message, index) =>
                        index == 0 || Find(message, "StartCircuit") > 0 || Find(message, "UpdateRootComponents") > 0
                )
            )
            {
                await console.socket.SendAsync(message, WebSocketMessageType.Binary, true, default);
            }

            _ = console.AnswerAsync();
            await Patience.UntilAsync(() => console.Renders > 0);
        }

        return consoles;
    }

    public void Dispose() => socket.Dispose();

    private static int Find(ReadOnlySpan<byte> message, string method) =>
        message.IndexOf(Encoding.ASCII.GetBytes(method)) is >= 0 and var at ? at + method.Length : -1;

    /// <summary>Each call's first argument, a MessagePack integer after the array's mark.</summary>
    private static List<int> Calls(ReadOnlySpan<byte> messages, string method)
    {
        List<int> ids = [];
        while (Find(messages, method) is > 0 and var at)
        {
            messages = messages[(at + 1)..];
            ids.Add(
                messages[0] switch
                {
                    0xCC => messages[1],
                    0xCD => (messages[1] << 8) | messages[2],
                    var small => small,
                }
            );
        }

        return ids;
    }

    private static byte[] Text(string text) => [(byte)(0xA0 + text.Length), .. Encoding.ASCII.GetBytes(text)];

    private async Task AnswerAsync()
    {
        var buffer = new byte[1 << 20];
        while (
            await socket.ReceiveAsync(buffer, default)
                is { MessageType: not WebSocketMessageType.Close, Count: var count }
        )
        {
            foreach (var id in Calls(buffer.AsSpan(0, count), "JS.BeginInvokeJS"))
            {
                await InvokeAsync(
                    "EndInvokeJSFromDotNet",
                    [0x93, 0xCD, (byte)(id >> 8), (byte)id, 0xC3, .. Text($"[{id},true,null]")]
                );
            }

            foreach (var id in Calls(buffer.AsSpan(0, count), "JS.RenderBatch"))
            {
                await InvokeAsync("OnRenderCompleted", [0x92, 0xCD, (byte)(id >> 8), (byte)id, 0xC0]);
                Renders++;
            }
        }
    }

    private Task InvokeAsync(string method, byte[] arguments)
    {
        byte[] call = [0x95, 1, 0x80, 0xC0, .. Text(method), .. arguments];
        return socket.SendAsync((byte[])[(byte)call.Length, .. call], WebSocketMessageType.Binary, true, default);
    }
}
