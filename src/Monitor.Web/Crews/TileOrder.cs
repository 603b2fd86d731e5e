using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Web.Crews;

/// <summary>
/// Worst first, without restlessness. The order changes when someone's urgency does, and otherwise only now and then.
/// While the pointer moves among the tiles, none moves. Under a parked pointer only that one tile stays, so that a
/// forgotten mouse cannot keep a new alarm at the bottom of a wall display.
/// </summary>
internal sealed class TileOrder
{
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Parked = TimeSpan.FromSeconds(10);
    private readonly Dictionary<string, (int Place, int Urgency)> last = [];
    private DateTime sortedAt;
    private DateTime? pointedAt;
    private string? pointedId;

    /// <param name="id">The operator under the pointer, or null between tiles.</param>
    public void Point(string? id, DateTime now) => (pointedId, pointedAt) = (id, now);

    /// <summary>The keyboard has moved among the tiles.</summary>
    public void Hold(DateTime now) => pointedAt = now;

    public void Release() => (pointedId, pointedAt, sortedAt) = (null, null, default);

    /// <param name="worstFirst">As <see cref="Urgency.Sort"/> gives them.</param>
    public List<OperatorView> Arrange(IReadOnlyList<OperatorView> worstFirst, DateTime now)
    {
        var (places, settled) = (new int[worstFirst.Count], (now - sortedAt).Duration() < Settling);
        for (var index = 0; index < places.Length; index++)
        {
            var (place, urgency) = last.TryGetValue(worstFirst[index].Id, out var known)
                ? known
                : (last.Count + index, -1);
            (places[index], settled) = (place, settled && urgency == Urgency.Of(worstFirst[index]));
        }

        List<OperatorView> views = [.. worstFirst];
        if (settled || now - pointedAt < Parked)
        {
            places.AsSpan().Sort(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(views));
            return views;
        }

        if (pointedId is not null && views.FindIndex(view => view.Id == pointedId) is >= 0 and var pinned)
        {
            views.RemoveAt(pinned);
            views.Insert(places.Count(place => place < places[pinned]), worstFirst[pinned]);
        }

        last.Clear();
        foreach (var (place, view) in views.Index())
        {
            last[view.Id] = (place, Urgency.Of(view));
        }

        sortedAt = now;
        return views;
    }
}
