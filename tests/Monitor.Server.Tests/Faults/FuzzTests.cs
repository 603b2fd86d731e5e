using System.Net.Sockets;
using System.Text;

namespace OperatorMonitor.Server.Tests.Faults;

public class FuzzTests : SiteTest
{
    [Fact]
    public async Task Damaged_input_is_read_or_refused_with_a_message()
    {
        foreach (var parser in Fuzzer.Parsers.Keys)
        {
            Assert.InRange(await Fuzzer.RunAsync(parser, rounds: 600, Patience.Limit), 1, 599);
        }
    }

    [Theory]
    [Trait(Suite.Name, Suite.Full)]
    [InlineData("operator\tts\tkr\n", "0.1\t", "1 MiB for a row")]
    [InlineData("operator,ts,kr\na,\"", "text", "cell of more than 64 KiB")]
    [InlineData("{\"kr\":[", "0.1,", "32 MiB at most")]
    public async Task A_packed_line_of_300_MB_is_refused_within_a_small_heap(
        string start,
        string repeated,
        string limit
    )
    {
        var path = Path.Combine(Folder.Path, "long.gz");
        Fuzzer.WriteEndlessLine(path, start, repeated, megabytes: 300);
        Dictionary<string, string> heapOf192MiB = new() { ["DOTNET_GCHeapHardLimit"] = "C000000" };
        using var import = new Child("dotnet", [Child.OpmonDll, "import", path, "--data", Folder.Path], heapOf192MiB);

        var finished = await import.FinishAsync();

        Assert.Contains(limit, finished.WithStatus(1).Error);
    }

    [Fact]
    public async Task Damaged_packets_end_at_most_their_own_connection()
    {
        byte[] connect =
        [
            0x10,
            54,
            0,
            4,
            .. "MQTT"u8,
            5,
            0xC2,
            0,
            0,
            0,
            0,
            0,
            0,
            5,
            .. "agent"u8,
            0,
            32,
            .. Encoding.ASCII.GetBytes(Password),
        ];
        byte[] publish = [0x32, 25, 0, 14, .. "operators/f/kr"u8, 0, 1, 3, 0x23, 0, 1, .. "0.2"u8];
        var random = new Random(1);
        for (var round = 0; round < 300; round++)
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(Host.Addresses.Mqtt);
            await using var answers = new NetworkStream(socket);
            await socket.SendAsync(
                round % 4 == 0
                    ? Fuzzer.Damage(connect, random)
                    : [.. connect, .. publish, .. Fuzzer.Damage(publish, random)]
            );
            socket.Shutdown(SocketShutdown.Send);
            Assert.True(
                await Record.ExceptionAsync(() => answers.CopyToAsync(Stream.Null).WaitAsync(Patience.Limit))
                    is null
                        or IOException
            );
        }

        await Agent.SendAsync("a", 0.63);
        Assert.Equal("critical", await Api.OperatorStatusAsync("a"));
        Assert.NotEmpty(await Api.KrsAsync("f"));
    }
}
