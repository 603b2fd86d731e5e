using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Web.Replay;

/// <summary>
/// Tells a link from an echo. The replay writes its position to the URL, and the browser reports that change a little
/// later, just as it reports a link. Following such an echo would pause the replay and pull it back.
/// </summary>
internal sealed class ReplayUrlTracker
{
    private readonly Queue<string> awaitedEchoes = [];
    private string? seenPosition;
    private DateTime? seenMoment;

    /// <summary>Takes note of the values that the URL has now.</summary>
    /// <returns>Whether a link has put them there, so that the replay should follow.</returns>
    public bool Observe(string? from, string? to, string? at)
    {
        var position = PositionOf(from, to, at);
        if (position == seenPosition)
        {
            return false;
        }

        seenPosition = position;
        seenMoment = UrlTime.Parse(at);

        // Echoes come in order, so those before this one will not come any more. Nor will any after a link.
        while (awaitedEchoes.TryDequeue(out var written))
        {
            if (written == position)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the URL, as last seen, has exactly the replay's position.</summary>
    public bool Shows(Playback playback) => PositionOf(playback) == seenPosition;

    /// <summary>
    /// Whether a playing replay should leave the URL alone for now. Browsers limit how often a page may change its
    /// URL, so it writes one position at a time, about once a second.
    /// </summary>
    public bool IsTooSoonToWrite(Playback playback)
    {
        var urlIsNear = seenMoment is { } moment && (playback.At - moment).Duration() < playback.Step;
        return awaitedEchoes.Count > 0 || urlIsNear;
    }

    /// <summary>Call it just before the replay's position is written to the URL.</summary>
    public void ExpectEcho(Playback playback) => awaitedEchoes.Enqueue(PositionOf(playback));

    private static string PositionOf(Playback playback) =>
        PositionOf(UrlTime.Of(playback.From), UrlTime.Of(playback.To), UrlTime.Of(playback.At));

    private static string PositionOf(string? from, string? to, string? at) => $"{from} {to} {at}";
}
