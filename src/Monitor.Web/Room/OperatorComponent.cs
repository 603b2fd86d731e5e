using Microsoft.AspNetCore.Components;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Room;

/// <summary>
/// One operator on the Room screen. The board that brings someone else's alarm keeps their view, so they are not drawn
/// again for it.
/// </summary>
public abstract class OperatorComponent : BoardComponent
{
    private OperatorView? drawn;
    private bool isNew;

    [Parameter, EditorRequired]
    public OperatorView Operator { get; set; } = null!;

    [Parameter]
    public Action<string>? Pointed { get; set; }

    protected override void OnParametersSet()
    {
        isNew = !ReferenceEquals(drawn, Operator);
        drawn = Operator;
    }

    protected override bool ShouldRender() => isNew;

    protected void Point() => Pointed?.Invoke(Operator.Id);
}
