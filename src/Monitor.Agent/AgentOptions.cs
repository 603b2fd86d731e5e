using System.Security.Cryptography.X509Certificates;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Agent;

/// <summary>Starts a source, and gives its lines as they come.</summary>
internal delegate IAsyncEnumerable<string> LineSource(Log log, CancellationToken stop);

/// <summary>What an agent is started with.</summary>
/// <param name="Authorities">If given, the only certificates that the server's may be signed by.</param>
/// <param name="Smoothing">How many of the latest readings are averaged.</param>
internal sealed record AgentOptions(
    Uri Server,
    string Name,
    string Password,
    string Operator,
    string SpoolFolder,
    long SpoolLimitBytes,
    X509Certificate2Collection? Authorities,
    LineSource Source,
    Calibration? Calibration,
    int Smoothing,
    int? ValidSeconds,
    bool SignsOnAndOff,
    bool IsWindowsService
)
{
    /// <summary>Null unless it reports for a desk. <see cref="Operator"/> is then that desk's stand-in.</summary>
    public string? Desk { get; init; }
}
