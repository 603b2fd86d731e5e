using System.Net;

namespace OperatorMonitor.Server.Configuration;

/// <summary>An address at which the server speaks TLS.</summary>
internal sealed class SecureEndPoint(IPAddress address, int port) : IPEndPoint(address, port);
