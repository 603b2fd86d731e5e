using Microsoft.AspNetCore.Components;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Web.Room;

/// <summary>One operator on the Room screen.</summary>
public abstract class OperatorComponent : RoomPart
{
    [Parameter, EditorRequired]
    public OperatorView Operator { get; set; } = null!;

    [Parameter]
    public Action<string>? Pointed { get; set; }

    private protected override IReadOnlyList<OperatorView> Views => [Operator];

    protected void Point() => Pointed?.Invoke(Operator.Id);
}
