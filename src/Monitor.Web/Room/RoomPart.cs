using OperatorMonitor.Core.Views;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Room;

/// <summary>
/// A part of the Room screen that shows some operators. The board that brings someone else's alarm keeps their views, so
/// the part is not drawn again for it.
/// </summary>
public abstract class RoomPart : BoardComponent
{
    private IReadOnlyList<OperatorView>? drawnViews;
    private object? drawnState;
    private bool isNew;

    private protected abstract IReadOnlyList<OperatorView> Views { get; }

    /// <summary>Whatever else it draws, as a value that can be compared.</summary>
    private protected virtual object? State => null;

    protected override void OnParametersSet()
    {
        var views = Views;
        var state = State;
        var hasSameViews = drawnViews?.SequenceEqual(views, ReferenceEqualityComparer.Instance) == true;
        isNew = !hasSameViews || !Equals(drawnState, state);
        drawnViews = views;
        drawnState = state;
    }

    protected override bool ShouldRender() => isNew;
}
