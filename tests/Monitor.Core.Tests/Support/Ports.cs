using System.Net.Sockets;

namespace OperatorMonitor.Core.Tests.Support;

internal static class Ports
{
    private static readonly Socket Unheard = BindWithoutListening();

    // Below the range that the system hands out, so that nothing else takes a port while a server is down.
    private static int last = 20_000 + (Environment.ProcessId % 100 * 100);

    /// <summary>Refuses every connection, for as long as this process runs.</summary>
    public static int Closed => ((IPEndPoint)Unheard.LocalEndPoint!).Port;

    public static int Free()
    {
        while (true)
        {
            using var probe = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref last));
            if (Record.Exception(probe.Start) is null)
            {
                return ((IPEndPoint)probe.LocalEndpoint).Port;
            }
        }
    }

    private static Socket BindWithoutListening()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
