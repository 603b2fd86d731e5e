namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>How one attempt went.</summary>
/// <param name="Fault">Fit to show and to log: it holds no secret.</param>
/// <param name="RefusesThisMessage">
/// The fault may lie in this message, so it must not hold up the others for long.
/// </param>
internal sealed record SendResult(string? Fault, TimeSpan? RetryAfter = null, bool RefusesThisMessage = false)
{
    public static readonly SendResult Sent = new((string?)null) { Arrived = true };

    /// <summary>An e-mail can arrive and still have a fault, when only some of its recipients are refused.</summary>
    public bool Arrived { get; init; }

    /// <summary>Whether the address has gone for good, as that of a phone whose owner has turned notifications off.</summary>
    public bool IsGone { get; init; }
}
