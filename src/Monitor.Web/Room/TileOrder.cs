using System.Runtime.InteropServices;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Web.Room;

/// <summary>
/// Worst first, without restlessness. Someone moves when their urgency changes, and all are sorted only now and then.
/// While the pointer moves among the tiles, none moves. Under a parked pointer only that one tile stays, so that a
/// forgotten mouse cannot keep a new alarm at the bottom of a wall display.
/// </summary>
internal sealed class TileOrder
{
    private static readonly TimeSpan SortAgainAfter = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan ParkedAfter = TimeSpan.FromSeconds(10);
    private readonly Dictionary<string, (int Place, int Urgency)> lastSorted = [];
    private DateTime sortedAt;
    private DateTime? pointedAt;
    private string? pointedId;

    /// <param name="id">The operator under the pointer, or null between tiles.</param>
    public void Point(string? id, DateTime now)
    {
        pointedId = id;
        pointedAt = now;
    }

    /// <summary>The keyboard has moved among the tiles.</summary>
    public void Hold(DateTime now) => pointedAt = now;

    /// <summary>The pointer has left, so the tiles are sorted at once.</summary>
    public void Release()
    {
        pointedId = null;
        pointedAt = null;
        sortedAt = default;
    }

    /// <param name="worstFirst">As <see cref="Board.WorstFirst"/> gives them.</param>
    public List<OperatorView> Arrange(IReadOnlyList<OperatorView> worstFirst, DateTime now)
    {
        List<OperatorView> views = [.. worstFirst];
        var lastPlaces = LastPlacesOf(views);

        // A replay can also go back in time.
        var wasSortedLately = (now - sortedAt).Duration() < SortAgainAfter;
        var isSettled = wasSortedLately && views.TrueForAll(HasSameUrgency);
        if (IsPointerMoving(now) || isSettled)
        {
            lastPlaces.AsSpan().Sort(CollectionsMarshal.AsSpan(views));
            return views;
        }

        if (wasSortedLately)
        {
            SortByUrgencyAlone(views, lastPlaces);
        }
        else
        {
            sortedAt = now;
        }

        KeepPointedTileInPlace(views);
        Remember(views);
        return views;
    }

    /// <summary>Those of the same urgency keep their order.</summary>
    private static void SortByUrgencyAlone(List<OperatorView> views, int[] lastPlaces)
    {
        var keys = views.Select((view, index) => (Urgency.Of(view), lastPlaces[index])).ToArray();
        keys.AsSpan().Sort(CollectionsMarshal.AsSpan(views));
    }

    /// <summary>Newcomers go after all the others.</summary>
    private int[] LastPlacesOf(List<OperatorView> views)
    {
        var places = new int[views.Count];
        for (var index = 0; index < places.Length; index++)
        {
            var isKnown = lastSorted.TryGetValue(views[index].Id, out var last);
            places[index] = isKnown ? last.Place : lastSorted.Count + index;
        }

        return places;
    }

    private bool IsPointerMoving(DateTime now) => pointedAt is { } movedAt && now - movedAt < ParkedAfter;

    private bool HasSameUrgency(OperatorView view) =>
        lastSorted.TryGetValue(view.Id, out var last) && last.Urgency == Urgency.Of(view);

    private void KeepPointedTileInPlace(List<OperatorView> views)
    {
        var index = pointedId is null ? -1 : views.FindIndex(view => view.Id == pointedId);
        if (index < 0)
        {
            return;
        }

        var pointed = views[index];
        var lastPlaces = LastPlacesOf(views);
        var tilesBefore = lastPlaces.Count(place => place < lastPlaces[index]);
        views.RemoveAt(index);
        views.Insert(tilesBefore, pointed);
    }

    private void Remember(List<OperatorView> views)
    {
        lastSorted.Clear();
        foreach (var (place, view) in views.Index())
        {
            lastSorted[view.Id] = (place, Urgency.Of(view));
        }
    }
}
