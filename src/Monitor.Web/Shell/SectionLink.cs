using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;

namespace OperatorMonitor.Web.Shell;

/// <summary>A link in the bar to a section whose screens have two different addresses.</summary>
public sealed class SectionLink : NavLink
{
    [Parameter, EditorRequired]
    public string AlsoAt { get; set; } = "";

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    protected override bool ShouldMatch(string uriAbsolute)
    {
        var path = Navigation.ToBaseRelativePath(uriAbsolute);
        return base.ShouldMatch(uriAbsolute) || path.StartsWith(AlsoAt, StringComparison.OrdinalIgnoreCase);
    }
}
